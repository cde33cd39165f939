using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>
/// A private folder in which Gmsh runs as a child process. Gmsh sees only files that are put there under fixed names.
/// A signal that ends this process first ends the child and deletes the folder.
/// </summary>
internal sealed partial class GmshFolder : IDisposable
{
    private const int LinesKept = 200;

    /// <summary>The exit code of a process that a signal ended is this plus the signal's number.</summary>
    private const int Signalled = 128,
        Interrupt = 2;

    private readonly GmshProgram gmsh;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("abem-cad-");
    private readonly PosixSignalRegistration[] signals;
    private readonly Lock gate = new();
    private Process? running;
    private bool closed;

    public GmshFolder(GmshProgram gmsh)
    {
        this.gmsh = gmsh;
        signals = Array.ConvertAll(
            [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP],
            signal => PosixSignalRegistration.Create(signal, _ => Close())
        );
    }

    public void Write(string name, string text) =>
        WhileOpen(() =>
        {
            File.WriteAllText(PathOf(name), text, Encoding.Latin1);
            return name;
        });

    /// <summary>Reads a file that Gmsh wrote, and deletes it. Null if there is none.</summary>
    public T? Take<T>(string name, Func<Stream, T?> read)
        where T : class
    {
        using var file = WhileOpen(() =>
            File.Exists(PathOf(name))
                ? new FileStream(PathOf(name), FileMode.Open, FileAccess.Read, 0, 0, FileOptions.DeleteOnClose)
                : null
        );
        return file is null ? null : read(file);
    }

    /// <summary>Runs a script, and returns the first error that Gmsh reported, if any.</summary>
    /// <exception cref="InputException">Gmsh crashed, took too long, or has no OpenCASCADE.</exception>
    public string? Run(string script)
    {
        Write("script.geo", script);
        var (code, log) = Execute("script.geo", "-parse_and_exit", "-v", "2");
        if (code == 0)
        {
            return null;
        }

        InputException.Unless(
            code is > 0 and <= Signalled,
            $"Gmsh crashed on it ({(code > 0 ? $"signal {code - Signalled}" : $"code {code:X}")}). The file may be "
                + "damaged. Export it again, or try a newer Gmsh."
        );
        InputException.Unless(
            Array.Find(Execute("-info").Log, line => line.StartsWith("Build options", StringComparison.Ordinal))
                is not { } options
                || options.Contains("OpenCASCADE", StringComparison.Ordinal),
            $"Gmsh at '{gmsh.Executable}' was built without OpenCASCADE, and so reads no CAD files. "
                + $"Another is needed. {GmshProgram.HowToInstall}"
        );
        string[] errors = [.. log.Select(line => Error().Match(line).Groups[1].Value).Where(text => text != "")];
        return SafeText.Complaint(errors.FirstOrDefault() ?? log.LastOrDefault() ?? $"exit code {code}");
    }

    public void Dispose()
    {
        Close();
        Array.ForEach(signals, signal => signal.Dispose());
    }

    private string PathOf(string name) => Path.Combine(folder.FullName, name);

    private (int Code, string[] Log) Execute(params string[] arguments)
    {
        ConcurrentQueue<string> log = [];
        using var process = WhileOpen(() => running = gmsh.Start(folder.FullName, arguments));
        var finished = Task.WhenAll(
            process.WaitForExitAsync(),
            KeepAsync(process.StandardOutput),
            KeepAsync(process.StandardError)
        );
        bool inTime = finished.Wait((int)Math.Min(1000 * gmsh.Seconds, int.MaxValue));
        EndChild();

        // A terminal sends Ctrl-C to the child too, which may end before this process hears of it.
        int code = WhileOpen(() => process.ExitCode);
        return code == Signalled + Interrupt ? throw Interrupted()
            : inTime ? (code, [.. log])
            : throw new InputException(
                $"Gmsh did not finish it within {gmsh.Seconds} s, and was stopped. If the model is large, set "
                    + $"{GmshProgram.SecondsVariable} to a longer time."
            );

        async Task KeepAsync(StreamReader output)
        {
            while (await output.ReadLineAsync().ConfigureAwait(false) is { } line)
            {
                if (log.Count < LinesKept && line.Length > 0)
                {
                    log.Enqueue(Colour().Replace(line, ""));
                }
            }
        }
    }

    private static OperationCanceledException Interrupted() => new("Interrupted while the CAD file was read.");

    private T WhileOpen<T>(Func<T> work)
    {
        lock (gate)
        {
            return closed ? throw Interrupted() : work();
        }
    }

    private void EndChild()
    {
        lock (gate)
        {
            if (running is { HasExited: false })
            {
                running.Kill(entireProcessTree: true);
                running.WaitForExit();
            }

            running = null;
        }
    }

    private void Close()
    {
        lock (gate)
        {
            if (!closed)
            {
                closed = true;
                EndChild();
                folder.Delete(recursive: true);
            }
        }
    }

    [GeneratedRegex(@"^(?:Error *:|\*+ ERR StepFile *:) *(.*?)[ *]*$")]
    private static partial Regex Error();

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Colour();
}
