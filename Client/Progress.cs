using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Client;

/// <summary>What a run tells the user as it goes. Repairs and warnings are kept for the summary too.</summary>
internal sealed class Progress(TextWriter log)
{
    private readonly List<string> notes = [];

    public IReadOnlyList<string> Notes => notes;

    public void Begin(string input, ScatteringProblem problem, SolverOptions options)
    {
        var mesh = problem.Mesh;
        Say(
            $"{input}: {mesh.ElementCount} elements, sound-{Summary.Name(problem.Condition)}, k = "
                + $"{problem.Wavenumber:G6}, {mesh.Diameter / problem.Wavelength:G3} wavelengths across"
        );
        foreach (string repair in mesh.Repairs)
        {
            Note("repair", repair);
        }

        Warn(Doubts.Before(problem, options));
        Say("level  elements  unknowns       eta^2   marked  iterations  assemble    solve  estimate      matrix");
    }

    public void Level(LevelReport level)
    {
        string eta = level.EtaSquared is { } value ? $"{value:0.0000e+00}" : "singular";
        Say(
            $"{level.Level,5} {level.Elements,9} {level.Unknowns,9} {eta,11} {level.Marked,8} "
                + $"{level.Iterations,11} {level.AssembleTime.TotalSeconds,8:F2}s "
                + $"{level.SolveTime.TotalSeconds,7:F2}s {level.EstimateTime.TotalSeconds,8:F2}s "
                + $"{MachineMemory.Describe(level.MatrixBytes),11}"
        );
    }

    public void Interrupted() => Say("Stopping with the last finished level. Press Ctrl-C again to quit without it.");

    /// <summary>Warns of what makes the result doubtful.</summary>
    public void Judge(Solution solution)
    {
        if (solution.StopDetail is { } detail)
        {
            Note(solution.StopReason == StopReason.Failed ? "error" : "warning", detail);
        }

        Warn(Doubts.After(solution));
    }

    public void End(Solution solution, string folder) =>
        Say(
            $"Stopped ({Summary.Name(solution.StopReason)}) with {solution.Mesh.ElementCount} elements and "
                + $"eta^2 = {solution.EtaSquared:G5}. Results are in {folder}"
        );

    private void Note(string kind, string text)
    {
        notes.Add($"{kind}: {text}");
        Say(notes[^1]);
    }

    private void Warn(IEnumerable<string> doubts) => doubts.ToList().ForEach(doubt => Note("warning", doubt));

    private void Say(string line)
    {
        try
        {
            log.WriteLine(line);
        }
        catch (IOException)
        {
            // The terminal has gone. The results must still be written.
        }
    }
}
