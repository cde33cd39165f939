using AbemCluster.Formats.Meshes.Gmsh;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Loads;

/// <summary>
/// Reads the tables and the velocity fields of a run, and turns them into SI units and our time convention.
/// </summary>
/// <param name="unit">That of the lengths in velocity fields.</param>
/// <param name="convention">That of all files, if the user states one.</param>
internal sealed class LoadFiles(LengthUnit unit = LengthUnit.Metre, TimeConvention? convention = null)
{
    private const string Choice =
        "Give --time-convention plus for exp(+iwt), as most structural codes and measurements have it, or minus for "
        + "exp(-iwt).";

    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    /// <param name="path">The file.</param>
    /// <param name="own">Its own convention, if it has one.</param>
    /// <param name="units">Those that the value may be stated in.</param>
    public FrequencyTable Table(string path, TimeConvention? own, params string[] units)
    {
        var table = TableFile.Read(path, units);
        return
            table.Values.Any(value => value.Imaginary != 0) && (own ?? convention ?? Ours(path)) == TimeConvention.Plus
            ? table with
            {
                Values = Array.ConvertAll(table.Values, Complex.Conjugate),
            }
            : table;
    }

    /// <summary>The field of each load case in a file. A file with one case gives it no name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="deck">For a punch file, the bulk data.</param>
    /// <param name="own">The file's own convention, if it has one.</param>
    public (string? Case, VelocityField Field)[] Fields(string path, string? deck, TimeConvention? own) =>
        InputFile.Open(path, file =>
        {
            string kind = Path.GetExtension(path).ToLowerInvariant();
            InputException.Unless(
                kind == ".pch" == deck is not null,
                "A punch file, whose name ends in .pch, needs the deck with its GRIDs as --velocity-mesh. No other "
                    + "file takes one."
            );
            var data = kind switch
            {
                ".pch" => PunchMotion.Read(file, deck!),
                ".pvd" => VtkMotion.ReadCollection(file, path, unit),
                ".vtu" or ".vtp" => VtkMotion.Read(file, unit),
                ".msh" => ReadGmsh(file),
                ".vtk" => throw new InputException("Velocities are not read from legacy VTK files. Save it as .vtu."),
                _ => CsvMotion.Read(Encodings.Text(InputFile.Whole(file, Limits.LargestPointFile)), unit),
            };
            var taken = !data.IsComplex
                ? TimeConvention.Minus
                : own
                    ?? convention
                    ?? data.Convention
                    ?? (
                        kind is ".pvd" or ".vtu" or ".vtp" or ".msh"
                            ? throw new InputException($"Its vectors are complex. {Choice}")
                            : Ours(path)
                    );
            return ToFields(SafeText.Printable(path), data, taken);
        });

    private MotionData ReadGmsh(Stream file)
    {
        var (list, arrays) = GmshReader.ReadWithData(file);
        return MotionArrays.ToData(list, arrays, unit);
    }

    private TimeConvention Ours(string path)
    {
        warnings.Add($"{SafeText.Printable(path)} is complex, and is taken for the time factor exp(-iwt). {Choice}");
        return TimeConvention.Minus;
    }

    private (string?, VelocityField)[] ToFields(string name, MotionData data, TimeConvention taken)
    {
        InputException.Unless(
            data.Steps.Count > 0 && data.Steps.DistinctBy(step => step.Hertz is null).Count() == 1,
            "Some of its vectors have a frequency, and others have none. Name each array's part and frequency, as in "
                + "velocity_im_250Hz."
        );
        var (sites, origins) = MotionSites.Of(data, unit.Metres());
        var cases = data.Steps.GroupBy(step => step.Case).ToArray();
        return Array.ConvertAll(cases, steps =>
            cases.Length == 1 ? (null, Field(name, steps)) : (steps.Key, Field($"{name}, {steps.Key}", steps))
        );

        VelocityField Field(string title, IEnumerable<MotionStep> steps)
        {
            MotionStep[] rising = [.. steps.OrderBy(step => step.Hertz)];
            return new(
                title,
                sites,
                [.. rising.Select(step => step.Hertz).OfType<double>()],
                Array.ConvertAll(rising, step =>
                    Array.ConvertAll(data.At(step, origins), value =>
                        unit.Metres() * (taken == TimeConvention.Plus ? Complex.Conjugate(value) : value)
                    )
                )
            )
            {
                Derivatives = data.Derivatives,
                IsPlanar = data.IsPlanar,
                IsSkin = !data.List.Cells.IsEmpty,
            };
        }
    }
}
