using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Client;

/// <summary>What a run tells the user as it goes. Repairs and warnings are kept for the summary too.</summary>
internal sealed class Progress(TextWriter log)
{
    /// <summary>Lowest-order elements need about this many per wavelength before the error begins to fall.</summary>
    private const double FewestElementsPerWavelength = 4;

    private readonly List<string> notes = [];

    public IReadOnlyList<string> Notes => notes;

    public void Begin(string input, ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        log.WriteLine(
            $"{input}: {mesh.ElementCount} elements, sound-{Summary.Name(problem.Condition)}, k = "
                + $"{problem.Wavenumber:G6}, {mesh.Diameter / problem.Wavelength:G3} wavelengths across"
        );
        foreach (string repair in mesh.Repairs)
        {
            Note("repair", repair);
        }

        if (!mesh.IsClosed)
        {
            Note(
                "warning",
                $"The surface is open, with a rim of {mesh.Edges.Rim.Count} edges, one at "
                    + $"{mesh.Positions[mesh.Edges.RimVertices.First()]}. "
                    + "It is solved as a thin screen. If it should be a closed body, mend the hole."
            );
        }

        log.WriteLine(
            "level  elements  unknowns       eta^2   marked  iterations  assemble    solve  estimate      matrix"
        );
    }

    public void Level(LevelReport level)
    {
        string eta = level.EtaSquared is { } value ? $"{value:0.0000e+00}" : "singular";
        log.WriteLine(
            $"{level.Level,5} {level.Elements,9} {level.Unknowns,9} {eta,11} {level.Marked,8} "
                + $"{level.Iterations,11} {level.AssembleTime.TotalSeconds,8:F2}s "
                + $"{level.SolveTime.TotalSeconds,7:F2}s {level.EstimateTime.TotalSeconds,8:F2}s "
                + $"{MachineMemory.Describe(level.MatrixBytes),11}"
        );
    }

    public void Interrupted() =>
        log.WriteLine("Stopping with the last finished level. Press Ctrl-C again to quit without it.");

    /// <summary>Warns of what makes the result doubtful.</summary>
    public void Judge(Solution solution)
    {
        if (solution.StopDetail is { } detail)
        {
            Note(solution.StopReason == StopReason.Failed ? "error" : "warning", detail);
        }

        // The leg of a right isosceles triangle with the largest element's area.
        double perWavelength = solution.Last.Problem.Wavelength / Math.Sqrt(2 * solution.Mesh.Areas.Max());
        if (perWavelength < FewestElementsPerWavelength)
        {
            Note(
                "warning",
                $"The coarsest part of the last mesh has only {perWavelength:G2} elements per wavelength, so "
                    + "the field may be far off. Allow more elements."
            );
        }
    }

    public void End(Solution solution, string folder) =>
        log.WriteLine(
            $"Stopped ({Summary.Name(solution.StopReason)}) with {solution.Mesh.ElementCount} elements and "
                + $"eta^2 = {solution.EtaSquared:G5}. Results are in {folder}"
        );

    private void Note(string kind, string text)
    {
        notes.Add($"{kind}: {text}");
        log.WriteLine(notes[^1]);
    }
}
