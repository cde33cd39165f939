using AbemCluster.Formats;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>Gives flags the values of a case file, whose keys are their names. Its paths are relative to it.</summary>
internal sealed class CaseFlags
{
    private readonly string path;
    private readonly Mesh? polygons;
    private readonly string? mesh;

    public CaseFlags(string path, Flag[] flags)
    {
        this.path = path;
        (var settings, polygons) = CaseFile.Read(path);
        foreach (var (key, values, line) in settings)
        {
            string place = $"{path}: Line {line}: {InputFile.Printable(key)}";
            InputException.Unless(settings.Count(other => other.Key == key) == 1, $"{place} is given more than once.");
            if (key == "mesh")
            {
                mesh = values is [var name and not ""] ? name : throw new InputException($"{place} must be one name.");
            }
            else if (key == "condition")
            {
                Condition = values is ["true" or "false"]
                    ? values[0] == "true"
                    : throw new InputException($"{place} must be true or false.");
            }
            else
            {
                var flag = Array.Find(flags, flag => flag.Name == $"--{key}")
                    ?? throw new InputException(
                        $"{place} is no key. The keys are mesh, condition, "
                            + $"{string.Join(", ", flags.Select(flag => flag.Name[2..]))}."
                    );
                flag.Preset = (flag.HelpName == "FILE" ? Array.ConvertAll(values, Beside) : values, place);
            }
        }
    }

    public bool Condition { get; }

    public Mesh LoadMesh() =>
        (mesh, polygons) switch
        {
            ({ } name, null) => Inputs.LoadMesh(Inputs.IsBuiltIn(name) ? name : Beside(name)),
            (null, { } given) => given,
            _ => throw new InputException($"{path}: A case file needs either the key mesh or [[polygon]] tables."),
        };

    private string Beside(string name) => Path.Combine(Path.GetDirectoryName(path) ?? "", name);
}
