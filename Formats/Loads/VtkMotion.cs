using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Meshes.Vtk;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Loads;

/// <summary>
/// Velocities in a VTK XML file, or in a ParaView collection of them whose time steps are frequencies.
/// </summary>
internal static class VtkMotion
{
    public static MotionData Read(Stream file, LengthUnit unit)
    {
        var (list, arrays) = XmlVtkReader.ReadWithData(file);
        return MotionArrays.ToData(list, arrays, unit);
    }

    public static MotionData ReadCollection(Stream file, string path, LengthUnit unit)
    {
        var (first, arrays) = (default(CellList), new List<DataArray>());
        foreach (
            var entry in XmlOutline
                .Parse(Encodings.ToUtf8(file))
                .All("Collection")
                .SelectMany(all => all.All("DataSet"))
        )
        {
            if (
                !Numbers.TryParse(entry["timestep"] ?? "", out double hertz)
                || hertz <= 0
                || entry["file"] is not { } name
            )
            {
                throw entry.Error("a data set needs a file, and its frequency as a positive timestep.");
            }

            var (list, own) = InputFile.Open(
                Path.Combine(Path.GetDirectoryName(path) ?? "", name),
                XmlVtkReader.ReadWithData
            );
            first ??= list;
            if (!list.Vertices.SequenceEqual(first.Vertices) || list.Cells.Length != first.Cells.Length)
            {
                throw entry.Error($"{SafeText.Quote(name)} has another mesh than the first data set.");
            }

            arrays.AddRange(
                own.Select(array => array with { Name = array.Name with { Hertz = array.Name.Hertz ?? hertz } })
            );
        }

        return MotionArrays.ToData(
            first ?? throw new InputException("The collection lists no data set."),
            arrays,
            unit
        );
    }
}
