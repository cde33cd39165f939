using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>The user's Gmsh. It is under the GPL, so it is neither shipped nor linked.</summary>
/// <param name="Executable">Its full path.</param>
/// <param name="Seconds">How long one run of it may take.</param>
internal sealed record GmshProgram(string Executable, double Seconds = GmshProgram.DefaultSeconds)
{
    public const string PathVariable = "ABEM_GMSH",
        SecondsVariable = "ABEM_GMSH_SECONDS";

    public const string HowToInstall =
        "Install it with 'apt install gmsh' or 'conda install -c conda-forge gmsh', or from https://gmsh.info. If it "
        + $"is not on the PATH, set {PathVariable} to the program.";

    private const double DefaultSeconds = 300;

    /// <param name="environment">Gives the value of a variable.</param>
    /// <exception cref="InputException">There is no Gmsh, or a variable has no usable value.</exception>
    public static GmshProgram Find(Func<string, string?> environment)
    {
        string? named = environment(PathVariable) is { Length: > 0 } value ? value : null;
        string name = named ?? (OperatingSystem.IsWindows() ? "gmsh.exe" : "gmsh");
        string[] folders =
            Path.GetFileName(name) == name
                ? (environment("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                : ["."];
        string path =
            folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
            ?? throw new InputException(
                "A CAD file is read through Gmsh, "
                    + (named is null ? "which was not found. " : $"but {PathVariable} names no file: '{named}'. ")
                    + HowToInstall
            );
        return new(Path.GetFullPath(path), TimeLimit(environment(SecondsVariable)));
    }

    /// <summary>Starts it in a folder, where it also looks for its option files.</summary>
    public Process Start(string folder, params string[] arguments)
    {
        var start = new ProcessStartInfo(Executable, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["GMSH_HOME"] = folder },
        };
        try
        {
            var process = Process.Start(start)!;
            process.StandardInput.Close();
            return process;
        }
        catch (Win32Exception error)
        {
            string cause = new Win32Exception(error.NativeErrorCode).Message;
            throw new InputException($"Gmsh at '{Executable}' could not be started: {cause}. {HowToInstall}", error);
        }
    }

    private static double TimeLimit(string? text) =>
        string.IsNullOrEmpty(text) ? DefaultSeconds
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double limit) && limit > 0 ? limit
        : throw new InputException($"{SecondsVariable} must be a number above 0, but is {SafeText.Quote(text)}.");
}
