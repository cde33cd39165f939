using AbemCluster.Compression;
using AbemCluster.Grains.Patches;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Grains.Jobs;

internal enum Phase
{
    Preparing,
    Assembling,
    Solving,
    Estimating,
    Evaluating,
}

/// <summary>The patches of whichever team a job has. It tells of each phase, and measures GMRES's traffic.</summary>
internal sealed class TeamPatches(Staffing staffing, SiloAddress here, Action<Phase> enter) : IPatchSet
{
    public Traffic GmresTraffic { get; private set; }

    private Team Team => staffing.Team ?? throw new TeamLostException("The job holds no patches.", orderly: true);

    private IEnumerable<PatchLine> Lines => Team.Members.SelectMany(member => member).Select(patch => patch.Line);

    public async Task<long> AssembleAsync(ScatteringProblem problem, Accuracy accuracy, CancellationToken cancellation)
    {
        enter(Phase.Assembling);
        long bytes = await Team.Set.AssembleAsync(problem, accuracy, cancellation);
        await staffing.SettleAsync();
        Lines.ToList().ForEach(line => line.Traffic = default);
        return bytes;
    }

    public Task<Complex[]> KnownImagesAsync(CancellationToken cancellation) => Team.Set.KnownImagesAsync(cancellation);

    public Task<Complex[]> ApplyAsync(Complex[] x, CancellationToken cancellation)
    {
        enter(Phase.Solving);
        return Team.Set.ApplyAsync(x, cancellation);
    }

    public Task<Complex[]> ProjectAsync(int columns, double scale, Complex[] w) =>
        Team.Set.ProjectAsync(columns, scale, w);

    public Task<(Complex[] Projection, Complex[] W)> ReprojectAsync(Complex[] h) => Team.Set.ReprojectAsync(h);

    public Task<Complex[]> CombineAsync(Complex[] y, bool addWorkingVector) =>
        Team.Set.CombineAsync(y, addWorkingVector);

    public Task<double[]> IndicatorsAsync(Complex[][] densities, CancellationToken cancellation)
    {
        enter(Phase.Estimating);
        long local = Team.Members[here].Sum(patch => patch.Line.Traffic.Bytes);
        GmresTraffic = new(Lines.Sum(line => line.Traffic.Bytes) - local, Lines.Max(line => line.Traffic.RoundTrips));
        return Team.Set.IndicatorsAsync(densities, cancellation);
    }

    public Task<Complex[]> EvaluateAsync(FieldEvaluation request, CancellationToken cancellation)
    {
        return Team.Set.EvaluateAsync(request, cancellation);
    }
}
