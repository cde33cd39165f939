using System.Buffers.Binary;
using System.Runtime.InteropServices;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>STL, as text or binary. Its normals are ignored, since writers often get them wrong.</summary>
internal static class StlReader
{
    private const int HeaderBytes = 84,
        FacetBytes = 50;

    public static Mesh Read(byte[] bytes)
    {
        // Binary files may begin with "solid" too, so the length decides. Text has no zero byte where the count is.
        long count =
            bytes.Length < HeaderBytes ? -1 : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(HeaderBytes - 4));
        long needed = HeaderBytes + (count * FacetBytes);
        bool binary = needed == bytes.Length || (count >= 0 && InputFile.ToUtf8(bytes).AsSpan().Contains((byte)0));
        InputException.Unless(
            !binary || needed <= bytes.Length,
            $"The file is cut off: it announces {count} triangles in {needed} bytes, but has {bytes.Length}."
        );
        InputException.Unless(
            !binary || bytes.Length < needed + FacetBytes,
            $"The file announces {count} triangles, but holds more."
        );
        var vertices = binary ? ReadBinary(bytes, (int)count) : ReadText(new Scanner(bytes));
        return Mesh.FromTriangles(vertices, [.. Enumerable.Range(0, vertices.Count)]);
    }

    private static List<Point3> ReadBinary(byte[] bytes, int count)
    {
        List<Point3> vertices = new(3 * count);
        for (int facet = 0; facet < count; facet++)
        {
            var values = MemoryMarshal.Cast<byte, float>(bytes.AsSpan(HeaderBytes + (facet * FacetBytes), 48));
            for (int first = 3; first < 12; first += 3)
            {
                vertices.Add(new(values[first], values[first + 1], values[first + 2]));
            }
        }

        return vertices;
    }

    private static List<Point3> ReadText(Scanner text)
    {
        List<Point3> vertices = [];
        text.Expect("solid");
        for (string? word = "solid"; word is not null; word = text.TryWord())
        {
            if (!Is(word, "solid"))
            {
                throw text.Unexpected(word, "'solid' or the end of the file");
            }

            text.SkipLine();
            while (!Is(word = text.Word(), "endsolid"))
            {
                ReadFacet(text, word, vertices);
            }

            text.SkipLine();
        }

        return vertices;
    }

    private static void ReadFacet(Scanner text, string word, List<Point3> vertices)
    {
        if (!Is(word, "facet"))
        {
            throw text.Unexpected(word, "'facet' or 'endsolid'");
        }

        text.SkipLine();
        text.Expect("outer");
        text.Expect("loop");
        for (int corner = 0; corner < 3; corner++)
        {
            text.Expect("vertex");
            vertices.Add(text.Point(text.TryWordOnLine));
        }

        text.Expect("endloop");
        text.Expect("endfacet");
    }

    private static bool Is(string word, string keyword) => word.Equals(keyword, StringComparison.OrdinalIgnoreCase);
}
