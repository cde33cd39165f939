using System.IO.Compression;
using System.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>The VTU forms of <see cref="MeshWriter"/>.</summary>
internal sealed class VtuWriter(IReadOnlyList<Point3> at, int[] corners)
{
    public void Write(ValueWriter to, string[] traits)
    {
        var (count, appended) = (corners.Length / 3, new MemoryStream());
        bool zlib = traits.Contains("zlib"),
            wide = traits.Contains("wide"),
            raw = traits.Contains("raw");
        to.Text($"<?xml version='1.0'?>\n<VTKFile type='UnstructuredGrid' header_type='UInt{(wide ? 64 : 32)}' ")
            .Text($"byte_order='{(to.IsBigEndian ? "Big" : "Little")}Endian'")
            .Line(zlib ? " compressor='vtkZLibDataCompressor'>" : ">")
            .Line($"<UnstructuredGrid><Piece NumberOfPoints='{at.Count}' NumberOfCells='{count}'>\n<Points>");
        Array(
            "type='Float64' NumberOfComponents='3'",
            [.. at.SelectMany(point => new[] { point.X, point.Y, point.Z })]
        );
        to.Line("</Points><Cells>");
        Array("type='Int32' Name='connectivity'", corners);
        Array("type='Int64' Name='offsets'", [.. Enumerable.Range(1, count).Select(cell => 3L * cell)]);
        Array("type='UInt8' Name='types'", [.. Enumerable.Repeat((byte)5, count)]);
        to.Line("</Cells></Piece></UnstructuredGrid>");
        if (appended.Length > 0)
        {
            to.Text($"<AppendedData encoding='{traits[1]}'>\n _").Bytes(appended.ToArray()).Line("\n</AppendedData>");
        }

        to.Line("</VTKFile>");

        void Array<T>(string attributes, T[] values)
            where T : unmanaged, IUtf8SpanFormattable
        {
            to.Text($"<DataArray {attributes} ");
            if (traits[0] == "text")
            {
                to.Line("format='ascii'>").Values(values).Line("\n</DataArray>");
            }
            else if (traits[0] == "base64")
            {
                to.Line("format='binary'>").Bytes(Encoded(Binary(values))).Line("\n</DataArray>");
            }
            else
            {
                to.Line($"format='appended' offset='{appended.Length}'/>");
                appended.Write(Encoded(Binary(values)));
            }
        }

        byte[] Encoded(byte[] data)
        {
            int size = Math.Clamp(data.Length / 2, 1, 1 << 15);
            byte[][] blocks = zlib ? [.. data.Chunk(size).Select(Deflated)] : [data];
            int[] sizes = zlib
                ? [blocks.Length, size, data.Length % size, .. blocks.Select(block => block.Length)]
                : [data.Length];
            byte[] header = wide ? Binary<long>([.. sizes]) : Binary(sizes),
                body = [.. blocks.SelectMany(block => block)];
            return raw
                ? [.. header, .. body]
                : Encoding.ASCII.GetBytes(Convert.ToBase64String(header) + Convert.ToBase64String(body));
        }

        byte[] Binary<T>(T[] values)
            where T : unmanaged, IUtf8SpanFormattable
        {
            using var bytes = new MemoryStream();
            new ValueWriter(bytes, binary: true, to.IsBigEndian).Values(values);
            return bytes.ToArray();
        }
    }

    public static byte[] Deflated(byte[] data)
    {
        using var packed = new MemoryStream();
        using (var stream = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(data);
        }

        return packed.ToArray();
    }
}
