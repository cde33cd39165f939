using System.Runtime.InteropServices;
using System.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>Writes lines of text, and numbers as text or binary.</summary>
internal sealed class ValueWriter(Stream stream, bool binary, bool bigEndian)
{
    public bool IsBinary => binary;

    public bool IsBigEndian => bigEndian;

    public ValueWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        stream.Write(bytes);
        return this;
    }

    public ValueWriter Text(string text) => Bytes(Encoding.UTF8.GetBytes(text));

    public ValueWriter Line(string text) => Text(text).Bytes("\n"u8);

    public ValueWriter EndRow() => binary ? this : Line("");

    public ValueWriter EndData() => binary ? Line("") : this;

    public ValueWriter Point(Point3 point) => Values(point.X, point.Y, point.Z);

    public ValueWriter Values<T>(params ReadOnlySpan<T> values)
        where T : unmanaged, IUtf8SpanFormattable
    {
        Span<byte> room = stackalloc byte[32];
        foreach (T value in values)
        {
            int length = Marshal.SizeOf<T>();
            if (binary)
            {
                MemoryMarshal.Write(room, value);
                room[..(bigEndian ? length : 0)].Reverse();
            }
            else
            {
                value.TryFormat(room, out length, "", null);
                room[length++] = (byte)' ';
            }

            stream.Write(room[..length]);
        }

        return this;
    }
}
