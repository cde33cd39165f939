using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>The faces that Gmsh finds at each stage of a <see cref="GmshScript"/>, with their moments.</summary>
internal sealed class FaceSurvey
{
    /// <summary>The stages other than the copies of a STEP file, which count from 0.</summary>
    public const int Imported = -1,
        Meshed = -2;

    public const string End = "end";

    /// <summary>Relative to a face's size. Gmsh's moments of one face depend a little on where its seam is.</summary>
    private const double Alike = 1e-2,
        Equal = 1e-9;

    private readonly ILookup<int, Face> faces;
    private readonly BoxTree? centres;

    private FaceSurvey(ILookup<int, Face> faces)
    {
        (this.faces, Originals) = (faces, [.. faces[Imported]]);
        centres = Originals is [] ? null : BoxTree.Of(Array.ConvertAll(Originals, face => face.Centre));
    }

    /// <summary>The faces as the file has them.</summary>
    public Face[] Originals { get; }

    public IEnumerable<Face> this[int stage] => faces[stage];

    /// <summary>Null if the script did not come to its end.</summary>
    public static FaceSurvey? Read(Stream stream)
    {
        var (file, found) = (new Scanner(stream), new List<(int Stage, Face Face)>());
        while (!file.Accept(End))
        {
            if (file.AtEnd)
            {
                return null;
            }

            var (stage, number, isSolid) = ((int)file.Integer(), (int)file.Integer(), file.Integer() == 1);
            double area = Math.Abs(file.Number());
            found.Add((stage, new(number, isSolid, area, file.PointOnLine(), file.PointOnLine(), file.PointOnLine())));
        }

        return new(found.ToLookup(entry => entry.Stage, entry => entry.Face));
    }

    /// <summary>The points of the script's list of poles.</summary>
    public static List<Point3> ReadPoles(Stream stream)
    {
        var (file, poles) = (new Scanner(stream), new List<Point3>());
        while (file.SkipComments())
        {
            poles.Add(file.PointOnLine());
        }

        return poles;
    }

    /// <summary>The numbers of the originals that are most like a face. There are several if they coincide.</summary>
    /// <param name="face">A face of any stage.</param>
    /// <param name="exactly">Whether the moments must agree to rounding.</param>
    public int[] Matching(Face face, bool exactly = false)
    {
        var reach = Box.Around(face.Centre).Widened(Alike * face.Size);
        var near = centres!.Find(reach, []).ConvertAll(at => Originals[at]);
        double least = near.Select(face.Difference).Append(exactly ? 0 : Alike).Min();
        return [.. near.Where(other => face.Difference(other) <= least + Equal).Select(other => other.Number).Order()];
    }

    /// <summary>A face with its centre of area, and the diagonal and the rest of its matrix of inertia.</summary>
    public sealed record Face(int Number, bool BoundsSolid, double Area, Point3 Centre, Point3 Moments, Point3 Products)
    {
        /// <summary>The root mean square distance from the centre.</summary>
        public double Size => Math.Sqrt(Math.Abs(Moments.X + Moments.Y + Moments.Z) / (2 * Area));

        public double Difference(Face other) =>
            (Math.Abs(other.Area - Area) / Area)
            + ((other.Centre - Centre).Length / Size)
            + (((other.Moments - Moments).Length + (other.Products - Products).Length) / (Area * Size * Size));
    }
}
