using System.Globalization;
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
    : FieldRecord(Job, Job.Solution.Problem, Fields)
{
    public const string History = "history.csv";

    public Solution Solution { get; } = Job.Solution;

    public SurfaceRuns Surface => field ??= new(Solution);

    /// <summary>The problem with its images in the planes of symmetry.</summary>
    public ScatteringProblem Whole => Surface.Level.Problem;

    public override double[] AbsorbedPowers =>
        field ??= AbsorbedPower.Of(Solution.Stored.Mesh, Solution.Stored.Densities);

    /// <summary>The relative path of the plot library; null if the report holds its own copy.</summary>
    public string? SharedPlots { get; init; }

    /// <summary>How many excitations surface.vtu holds.</summary>
    public int SurfaceExcitations => Math.Min(Problem.Excitations.Count, Job.Views.SurfaceExcitations ?? int.MaxValue);

    public override IEnumerable<ResultFile> Tables() =>
        base.Tables().Prepend(new(History, csv => CsvTables.WriteHistory(csv, this)));

    /// <summary>The files, with the summary last.</summary>
    public IEnumerable<ResultFile> Files() =>
        [
            .. Tables(),
            .. Grids(),
            new(ReportPage.Name, page => ReportPage.Write(page, this)),
            new(ResultFolder.SummaryName, text => Summary.Write(text, Summary.Of(this))),
        ];

    /// <summary>The files for ParaView.</summary>
    public IEnumerable<ResultFile> Grids()
    {
        foreach (int plane in Enumerable.Range(0, Job.Views.Planes.Count))
        {
            yield return new($"plane-{plane}.vtu", text => PlaneVtu.Write(text, this, plane));
        }

        if (SurfaceExcitations > 0)
        {
            yield return new(SurfaceVtu.Name, text => SurfaceVtu.Write(text, this));
        }
    }
}

/// <summary>A file of a result folder, and what writes it.</summary>
internal sealed record ResultFile(string Name, Action<TextWriter> Write)
{
    /// <summary>
    /// For a file that a library writes: makes it at a path. It takes the place of <see cref="Write"/>.
    /// </summary>
    public Action<string>? Create { get; init; }

    public string Text()
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        Write(text);
        return text.ToString();
    }
}
