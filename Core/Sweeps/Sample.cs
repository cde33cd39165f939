using AbemCluster.Adaptivity;
using AbemCluster.Jobs;

namespace AbemCluster.Sweeps;

/// <summary>A wavenumber of a compact sweep that has been solved.</summary>
/// <param name="Index">Its place in the sweep.</param>
/// <param name="Job">Its run, which has ended and has its fields.</param>
internal sealed record Sample(int Index, Job Job)
{
    public double Wavenumber => Job.Problem.Wavenumber;

    public FieldValues Fields => Job.Fields!;

    public LevelReport Report { get; } = Job.Solution.LastReport;

    /// <summary>The estimated error in its norms. Without an estimate it may be wholly wrong.</summary>
    public double ErrorInNorms => (Report.ShareInNorms ?? 1) * Report.EstimatedError ?? 1;
}
