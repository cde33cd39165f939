using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Formats.Pages;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>Everything that goes into a result folder.</summary>
/// <param name="Job">A job with a solved level.</param>
/// <param name="Fields">Its fields.</param>
/// <param name="Notes">The repairs and warnings that the user was shown.</param>
/// <param name="Checkpoint">The file, within the folder, that holds its solution.</param>
internal sealed record RunRecord(Job Job, FieldValues Fields, IReadOnlyList<string> Notes, string Checkpoint)
{
    public Solution Solution { get; } = Job.Solution;

    public ScatteringProblem Problem => Solution.Problem;

    public SurfaceRuns Surface => field ??= new(Solution);

    /// <summary>The problem with its images in the planes of symmetry.</summary>
    public ScatteringProblem Whole => Surface.Level.Problem;

    /// <summary>For each excitation.</summary>
    public double[] AbsorbedPowers => field ??= AbsorbedPower.Of(Solution.Stored.Mesh, Solution.Stored.Densities);

    /// <summary>The relative path of the plot library; null if the report holds its own copy.</summary>
    public string? SharedPlots { get; init; }

    /// <summary>How many excitations surface.vtu holds.</summary>
    public int SurfaceExcitations => Math.Min(Problem.Excitations.Count, Job.Views.SurfaceExcitations ?? int.MaxValue);

    /// <summary>
    /// One excitation's values, out of those of all for the first target, then for the second, and so on.
    /// </summary>
    public Complex[] Of(int excitation, Complex[] values) =>
        [
            .. Enumerable
                .Range(0, values.Length / Problem.Excitations.Count)
                .Select(target => values[(target * Problem.Excitations.Count) + excitation]),
        ];

    /// <summary>The files, with the summary last.</summary>
    public IEnumerable<ResultFile> Files()
    {
        yield return new("history.csv", csv => CsvTables.WriteHistory(csv, this));
        yield return new("farfield.csv", csv => CsvTables.WriteFarField(csv, this));
        yield return new("field.csv", csv => CsvTables.WriteField(csv, this));
        yield return new("excitations.csv", csv => AcousticTables.WriteExcitations(csv, this));
        if (Job.Views.Cuts.Count > 0)
        {
            yield return new("directivity.csv", csv => AcousticTables.WriteDirectivity(csv, this));
        }

        foreach (int plane in Enumerable.Range(0, Job.Views.Planes.Count))
        {
            yield return new($"plane-{plane}.vtu", text => PlaneVtu.Write(text, this, plane));
        }

        if (SurfaceExcitations > 0)
        {
            yield return new(SurfaceVtu.Name, text => SurfaceVtu.Write(text, this));
        }

        yield return new(ReportPage.Name, page => ReportPage.Write(page, this));
        yield return new(ResultFolder.SummaryName, text => Summary.Write(text, this));
    }
}

/// <summary>A file of a result folder, and what writes it.</summary>
internal sealed record ResultFile(string Name, Action<TextWriter> Write);
