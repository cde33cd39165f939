using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>
/// Gmsh MSH 2 and 4.1, as text or binary. Lists grow as they are read, so a false count costs no memory.
/// </summary>
internal sealed class GmshReader
{
    private readonly Scanner file;
    private readonly List<Point3> vertices = [];
    private readonly Dictionary<long, int> vertexOfTag = [];
    private readonly GmshElements elements = new();
    private bool binary,
        version4;

    private GmshReader(byte[] bytes) => file = new Scanner(bytes);

    public static Mesh Read(byte[] bytes) => new GmshReader(bytes).ReadSections();

    private Mesh ReadSections()
    {
        ReadFormat();
        bool hasElements = false;
        while (file.TryWord() is { } section)
        {
            if (!section.StartsWith('$'))
            {
                throw file.Unexpected(section, "a section such as '$Nodes'");
            }

            file.SkipLine();
            Action? read = section.ToLowerInvariant() switch
            {
                "$nodes" => version4 ? ReadNodes4 : ReadNodes2,
                "$elements" => version4 ? ReadElements4 : ReadElements2,
                _ => null,
            };
            if (read is null)
            {
                file.SkipPast($"$End{section[1..]}");
                continue;
            }

            read();
            file.Expect($"$End{section[1..]}");
            hasElements |= section.Equals("$Elements", StringComparison.OrdinalIgnoreCase);
        }

        return hasElements
            ? elements.ToMesh(vertices)
            : throw new InputException("The file is cut off: it has no $Elements section.");
    }

    private void ReadFormat()
    {
        file.Expect("$MeshFormat");
        double version = file.Number(file.Word());
        InputException.Unless(
            version is (>= 2 and < 3) or 4.1,
            $"MSH version {version} is not read. Save the mesh as version 4.1 or 2.2."
        );
        (version4, binary) = (version > 4, file.Integer(file.Word()) == 1);
        long size = file.Integer(file.Word());
        file.SkipLine();
        InputException.Unless(
            !binary || (size == 8 && file.Binary<int>() == 1),
            "This binary file is not from a 64-bit little-endian machine. Save it as text."
        );
        file.Expect("$EndMeshFormat");
    }

    private void ReadNodes2()
    {
        for (long left = CountLine(); left > 0; left--)
        {
            AddNode(Int(), Point());
        }
    }

    private void ReadElements2()
    {
        for (long left = CountLine(); left > 0;)
        {
            // Binary files give the type once for a run of elements; text files give it after each element's number.
            var (type, run, tags) = binary ? (Int(), Int(), Int()) : (Skip(1, Int), 1, Int());
            for (left -= Math.Max(run, 1); run > 0; run--)
            {
                AddElement(type, skipped: binary ? tags + 1 : tags, Int);
            }
        }
    }

    private void ReadNodes4()
    {
        for (long blocks = Header4(); blocks > 0; blocks--)
        {
            long dimension = Int(),
                parameters = Skip(1, Int) == 0 ? 0 : dimension;
            List<long> tags = [];
            for (long left = Size(); left > 0; left--)
            {
                tags.Add(Size());
            }

            foreach (long tag in tags)
            {
                AddNode(tag, Point());
                for (long left = parameters; left > 0; left--)
                {
                    Real();
                }
            }
        }
    }

    private void ReadElements4()
    {
        for (long blocks = Header4(); blocks > 0; blocks--)
        {
            long type = Skip(2, Int);
            for (long left = Size(); left > 0; left--)
            {
                AddElement(type, skipped: 1, Size);
            }
        }
    }

    private void AddNode(long tag, Point3 position)
    {
        if (!vertexOfTag.TryAdd(tag, vertices.Count))
        {
            throw new InputException($"Node {tag} is listed twice.");
        }

        vertices.Add(position);
    }

    private void AddElement(long type, long skipped, Func<long> next)
    {
        var nodes = new int[GmshElements.NodeCount(type)];
        for (int i = 0; i < nodes.Length; i++)
        {
            long tag = Skip(i == 0 ? skipped : 0, next);
            nodes[i] = vertexOfTag.TryGetValue(tag, out int vertex)
                ? vertex
                : throw file.Unexpected($"{tag}", "the number of a listed node");
        }

        elements.Add(type, nodes);
    }

    /// <summary>Reads past some values, and returns the one after them.</summary>
    private static long Skip(long count, Func<long> next)
    {
        for (; count > 0; count--)
        {
            next();
        }

        return next();
    }

    /// <summary>Version 2 gives its counts as text, in binary files too.</summary>
    private long CountLine()
    {
        long count = file.Integer(file.Word());
        file.SkipLine();
        return count;
    }

    /// <summary>The number of blocks. The total and the range of tags that follow are not needed.</summary>
    private long Header4()
    {
        long blocks = Size();
        Skip(2, Size);
        return blocks;
    }

    private long Int() => binary ? file.Binary<int>() : file.Integer(file.Word());

    private long Size() => binary ? file.Binary<long>() : file.Integer(file.Word());

    private double Real() => binary ? file.Binary<double>() : file.Number(file.Word());

    private Point3 Point() => new(Real(), Real(), Real());
}
