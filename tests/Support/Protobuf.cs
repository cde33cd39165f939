using System.Text;
using Google.Protobuf;

namespace AbemCluster.Tests.Support;

/// <summary>A protocol buffer message, read by the numbers of its fields.</summary>
internal sealed class Protobuf
{
    private readonly List<(int Field, byte[] Bytes)> parts = [];

    public Protobuf(byte[] bytes)
    {
        using var input = new CodedInputStream(bytes);
        while (input.ReadTag() is not 0 and var tag)
        {
            if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited)
            {
                parts.Add((WireFormat.GetTagFieldNumber(tag), input.ReadBytes().ToByteArray()));
            }
            else
            {
                input.SkipLastField();
            }
        }
    }

    public IEnumerable<Protobuf> this[int field] => All(field).Select(bytes => new Protobuf(bytes));

    public string Text(int field) => Encoding.UTF8.GetString(All(field).FirstOrDefault([]));

    public string Hex(int field) => Convert.ToHexStringLower(All(field).FirstOrDefault([]));

    /// <summary>OTLP's keys and values. A value that is no text reads as empty.</summary>
    public Dictionary<string, string> Attributes(int field) =>
        this[field].ToDictionary(pair => pair.Text(1), pair => pair[2].FirstOrDefault()?.Text(1) ?? "");

    private IEnumerable<byte[]> All(int field) => parts.Where(part => part.Field == field).Select(part => part.Bytes);
}
