using System.Diagnostics;
using System.Globalization;

namespace AbemCluster.Benchmarks;

/// <summary>What a solver took for one sphere, and the far field that it found.</summary>
internal sealed record Solved(Timing Assembly, Timing Solve, double Bytes, Complex[] FarField)
{
    public Timing Both => Assembly + Solve;
}

/// <summary>Another solver, built elsewhere.</summary>
internal sealed record Peer(string Name, string? Command)
{
    public const string Protocol =
        "It is given an OBJ file, k and a CSV file of directions, and solves for a plane wave along z. It prints "
        + "the real and imaginary part of the far field in each direction, the CPU and wall seconds of its "
        + "assembly, those of its solve, and its peak memory in bytes.";

    /// <summary>Null without a command.</summary>
    public async Task<Solved?> SolveAsync(string mesh, double wavenumber, string directions)
    {
        if (Command is null)
        {
            return null;
        }

        var start = new ProcessStartInfo("sh", ["-c", $"{Command} \"$@\"", Name, mesh, $"{wavenumber}", directions])
        {
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start) ?? throw new IOException($"{Name} did not start.");
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        double[] numbers =
            process.ExitCode == 0
                ? Array.ConvertAll(output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries), word =>
                    double.Parse(word, CultureInfo.InvariantCulture)
                )
                : throw new IOException($"{Name} ended with code {process.ExitCode}.");
        return
            numbers is [.. var field, var assemblyCpu, var assemblyWall, var solveCpu, var solveWall, var peak]
            && field.Length == 2 * File.ReadLines(directions).Count()
            ? new(
                new(assemblyCpu, assemblyWall),
                new(solveCpu, solveWall),
                peak,
                [.. field.Chunk(2).Select(parts => new Complex(parts[0], parts[1]))]
            )
            : throw new IOException($"{Name} printed {numbers.Length} numbers. {Protocol}");
    }
}
