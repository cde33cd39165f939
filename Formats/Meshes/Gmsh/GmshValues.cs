using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Gmsh;

/// <summary>The numbers of a Gmsh file, in the form that its first section declares.</summary>
internal sealed class GmshValues
{
    private readonly Scanner file;
    private readonly NumberType whole,
        size,
        real;

    public GmshValues(Scanner file)
    {
        this.file = file;
        if (file.Accept("$Comments"))
        {
            file.SkipPast("$EndComments");
        }

        InputException.Unless(!file.Accept("$NOD"), "MSH version 1 is not read. Save the mesh as version 4.1 or 2.2.");
        file.Expect("$MeshFormat");
        double version = file.Number();
        InputException.Unless(
            version is (>= 2 and < 3) or 4.1,
            $"MSH version {version} is not read. Save the mesh as version 4.1 or 2.2."
        );
        var (binary, bytes) = (file.Integer() == 1, file.Integer());
        file.SkipLine();
        (IsVersion4, file.IsBinary) = (version > 4, binary);
        bool bigEndian = binary && file.Peek(4) is [0, 0, 0, 1];
        InputException.Unless(
            !binary || ((file.Bytes(4) is [1, 0, 0, 0] || bigEndian) && (bytes == 8 || (bytes == 4 && IsVersion4))),
            "The header of this binary file is damaged, as by a transfer as text. Save the mesh again."
        );
        whole = new(NumberKind.Signed, 4, bigEndian);
        size = new(NumberKind.Unsigned, bytes == 4 ? 4 : 8, bigEndian);
        real = new(NumberKind.Real, 8, bigEndian);
        file.Expect("$EndMeshFormat");
    }

    public bool IsVersion4 { get; }

    public long Int() => (long)whole.Read(file);

    public long Size() => (long)size.Read(file);

    public int Count(string what) => file.Announced(Size(), what);

    /// <summary>Some counts are a line of text, in binary files too.</summary>
    public int CountLine(string what)
    {
        long count = file.Integer();
        file.SkipLine();
        return file.Announced(count, what);
    }

    public double RealOrNaN() => real.ReadOrNaN(file);

    public Point3 Point() => new(real.Read(file), real.Read(file), real.Read(file));

    public void SkipInts(long count) => whole.Skip(file, count);

    public void SkipSizes(long count) => size.Skip(file, count);

    public void SkipReals(long count) => real.Skip(file, count);
}
