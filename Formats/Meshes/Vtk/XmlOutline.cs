using System.Globalization;
using System.Text;
using System.Xml;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>An XML element. Its text is kept as bytes, since it may be most of a large file.</summary>
internal sealed record XmlOutline(string Name, int Line, Dictionary<string, string> Attributes)
{
    private const int MostElements = 1_000_000;

    public List<XmlOutline> Children { get; } = [];

    public MemoryStream? Text { get; private set; }

    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute);

    public static XmlOutline Parse(Stream xml)
    {
        // Only ASCII matters, and as Latin-1 no byte is an error. Without a DTD there are no entities.
        using var text = new StreamReader(xml, Encoding.Latin1, detectEncodingFromByteOrderMarks: false, 1 << 16);
        using var reader = XmlReader.Create(
            text,
            new() { DtdProcessing = DtdProcessing.Prohibit, IgnoreComments = true }
        );
        try
        {
            return Parse(reader);
        }
        catch (XmlException error)
        {
            throw new InputException(
                error.Message.Contains("DTD")
                    ? "The XML declares a document type or entities, which no VTK file needs. Remove the DOCTYPE."
                    : "The XML is cut off or damaged. " + $"{SafeText.Complaint(error.Message)}",
                error
            );
        }
    }

    public IEnumerable<XmlOutline> All(string name) =>
        Children.Where(child => child.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>An attribute that is a count or a place; 0 if it is absent.</summary>
    public long Count(string attribute) =>
        this[attribute] is not { } text ? 0
        : long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long count) && count >= 0 ? count
        : throw Error($"{attribute} must be a whole number, but is {SafeText.Quote(text)}.");

    public InputException Error(string cause) => new($"Line {Line}: {cause}");

    private static XmlOutline Parse(XmlReader reader)
    {
        List<XmlOutline> open = [new("", 0, [])];
        var (letters, bytes) = (new char[1 << 14], new byte[1 << 14]);
        for (int elements = 0; reader.Read();)
        {
            int depth = Limits.Check(reader.Depth, Limits.DeepestNesting, "levels of XML");
            if (reader.NodeType == XmlNodeType.Element)
            {
                Limits.Check(++elements, MostElements, "XML elements");
                var element = new XmlOutline(
                    reader.Name,
                    ((IXmlLineInfo)reader).LineNumber,
                    new(StringComparer.OrdinalIgnoreCase)
                );
                while (reader.MoveToNextAttribute())
                {
                    element.Attributes[reader.Name] = reader.Value;
                }

                open.RemoveRange(depth + 1, open.Count - depth - 1);
                open[depth].Children.Add(element);
                open.Add(element);
            }
            else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                while (reader.ReadValueChunk(letters, 0, letters.Length) is > 0 and int count)
                {
                    (open[depth].Text ??= new()).Write(bytes, 0, Encoding.Latin1.GetBytes(letters, 0, count, bytes, 0));
                }
            }
        }

        return open[0].Children[0];
    }
}
