using System.Globalization;
using System.Runtime.InteropServices;
using System.Xml;
using System.Xml.Linq;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The arrays of a file from <see cref="VtuWriter"/>, by their names. Where point data and cell data share a name, it
/// means the point data. It reads no other writer's files.
/// </summary>
internal sealed class VtuReader
{
    private readonly Dictionary<string, XElement> arrays;

    public VtuReader(string path)
    {
        using var stream = File.OpenRead(path);
        using var xml = XmlReader.Create(stream);
        arrays = XDocument
            .Load(xml)
            .Descendants("DataArray")
            .GroupBy(array => $"{array.Attribute("Name")?.Value}")
            .ToDictionary(named => named.Key, named => named.First());
    }

    public bool Has(string name) => arrays.ContainsKey(name);

    public IEnumerable<double> Values(string name) =>
        arrays[name].Attribute("format")?.Value == "binary" ? Decode(arrays[name].Value) : Parse(arrays[name].Value);

    public Point3[] Points(string name) => [.. Values(name).Chunk(3).Select(at => new Point3(at[0], at[1], at[2]))];

    /// <summary>The values follow their length in bytes.</summary>
    private static double[] Decode(string base64) =>
        MemoryMarshal.Cast<byte, double>(Convert.FromBase64String(base64).AsSpan(sizeof(int))).ToArray();

    private static IEnumerable<double> Parse(string text) =>
        text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture));
}
