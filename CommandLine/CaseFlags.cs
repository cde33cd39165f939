using System.CommandLine;
using AbemCluster.Formats;
using AbemCluster.Formats.Cases;
using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Meshes.Cad;
using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>
/// Gives each <see cref="Flag"/> and <see cref="Switch"/> of a command the value that a case file has under its name.
/// The file's paths are relative to it.
/// </summary>
internal sealed class CaseFlags
{
    private const string MeshKey = "mesh";

    private static readonly string[] OfSilos = ["silos"],
        OfCluster = ["cluster", "detach", "insecure", "tls-certificate", "tls-key", "tls-authority"],
        OfRanks = ["threads", "mpi-library"];

    private readonly string path;
    private readonly string? mesh;

    private CaseFlags(string path, ParseResult parsed, Dictionary<string, Option> options)
    {
        (this.path, File) = (path, CaseFile.Read(path));
        mesh = InputFile.Naming(path, () =>
        {
            RefuseOtherBackEnd(options);
            File.Root.AllowOnly([MeshKey, CaseFile.VersionKey, .. options.Keys]);

            // Either place to run, on the command line, overrides the other in the file.
            string[] overridden =
                IsTyped("silos") ? OfCluster
                : IsTyped("cluster") ? OfSilos
                : [];
            foreach (var setting in File.Root.Settings.ExceptBy(overridden, setting => setting.Key))
            {
                Preset(options.GetValueOrDefault(setting.Key), setting);
            }

            return File.Root[MeshKey]?.Name();
        });

        bool IsTyped(string key) => options.TryGetValue(key, out var option) && parsed.GetResult(option) is not null;
    }

    public CaseFile File { get; }

    /// <summary>
    /// Presets the flags from a case file, and forgets any earlier file's values. Null if the input is no case file.
    /// </summary>
    public static CaseFlags? Apply(string? input, ParseResult parsed)
    {
        var options = parsed
            .CommandResult.Command.Options.Where(option => option is Flag or Switch)
            .ToDictionary(option => option.Name[2..]);
        foreach (var option in options.Values)
        {
            (option as Flag)?.Preset = null;
            (option as Switch)?.Preset = false;
        }

        return input is not null && CaseFile.IsNamedBy(input) ? new(input, parsed, options) : null;
    }

    public MeshInput FindMesh(CadOptions? cad = null) =>
        (mesh, File.Polygons) switch
        {
            ({ } name, null) => Inputs.Find(Inputs.IsBuiltIn(name) ? name : Beside(name), cad),
            (null, { } given) => new(_ => given),
            _ => throw new InputException($"{path}: A case file needs either the key mesh or [[polygon]] tables."),
        };

    public SurfaceCondition[] Conditions(LoadFiles files) =>
        InputFile.Naming(path, () => File.Conditions(files, Beside));

    private void RefuseOtherBackEnd(Dictionary<string, Option> options)
    {
        foreach (var setting in File.Root.Settings.Where(setting => !options.ContainsKey(setting.Key)))
        {
            InputException.Unless(
                !OfRanks.Contains(setting.Key),
                $"{setting.Place} is a key of abem-mpi. Remove it, or run the case with that."
            );
            InputException.Unless(
                !OfSilos.Concat(OfCluster).Contains(setting.Key),
                $"{setting.Place} is a key of abem. Here the launcher starts the processes."
            );
        }
    }

    private void Preset(Option? option, CaseSetting setting)
    {
        if (option is Switch toggle)
        {
            toggle.Preset = setting.Truth();
        }
        else if (option is Flag flag)
        {
            InputException.Unless(!setting.Values.Contains(""), $"{setting.Place} lacks its value.");
            bool isPath = flag.HelpName is "FILE" or "DIR";
            flag.Preset = (
                isPath ? Array.ConvertAll(setting.Values, Beside) : setting.Values,
                $"{path}: {setting.Place}"
            );
        }
    }

    /// <summary>Resolves a path relative to the case file. A case written on Windows may have backslashes.</summary>
    private string Beside(string name) =>
        name.Any(char.IsControl)
            ? throw new InputException(
                $"The path {SafeText.Quote(name)} has a control character, as \\t or \\n makes. Write / in a path."
            )
            : Path.Combine(Path.GetDirectoryName(path) ?? "", name.Replace('\\', Path.DirectorySeparatorChar));
}
