using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;
using AbemCluster.Spooling;
using AbemCluster.Summation;

namespace AbemCluster.Fields;

/// <summary>A request for field values. It is complete in itself, so patches can serve it at any time.</summary>
/// <param name="Mesh">The mesh of the densities.</param>
/// <param name="Densities">The solution for each of its problem's excitations.</param>
/// <param name="Kind">What the targets are.</param>
/// <param name="Targets">Unit directions, or points.</param>
/// <param name="Matrix">How the field at many points may be summed.</param>
internal sealed record FieldEvaluation(
    SpooledMesh Mesh,
    SpooledArray<Complex>[] Densities,
    FieldKind Kind,
    Point3[] Targets,
    MatrixForm Matrix = MatrixForm.Dense
)
{
    /// <summary>
    /// The fewest points for which compression pays. With fewer, a block's rank is hardly below its number of rows.
    /// </summary>
    public const int FewestPointsToCompress = 8000;

    /// <summary>The same for the multipole method, whose cost hardly depends on the points.</summary>
    public const int FewestPointsForMultipole = 250;

    /// <summary>
    /// The extent of a picture's points, in diameters of the body, that the choice of single precision allows for.
    /// </summary>
    private const double Reach = 4;

    public ScatteringProblem Problem => Mesh.Problem;

    /// <summary>Whether the targets are points, and their field is a multipole sum.</summary>
    public bool IsByMultipole =>
        this is { Kind: FieldKind.Near, Matrix: MatrixForm.Multipole, Targets.Length: >= FewestPointsForMultipole };

    /// <summary>A relative tolerance that replaces the default, where few digits are needed.</summary>
    public double? Rough { get; init; }

    /// <summary>
    /// The relative tolerance of the evaluation. The default is tighter at higher orders, whose errors are smaller, and
    /// with sources or long waves, where the field can be a small difference of large terms. A multipole level has no
    /// use for that.
    /// </summary>
    private double Tolerance =>
        Rough is { } given ? given
        : Matrix == MatrixForm.Multipole ? 1e-7
        : Problem.IsLowestOrder
        && Problem.Excitations.All(wave => wave is PlaneWave)
        && SmallBodies.Phases(Problem).All(body => body.Phase >= SmallBodies.Tiny)
            ? 1e-7
        : 1e-11;

    /// <summary>
    /// One excitation's values, out of those of all for the first target, then for the second, and so on.
    /// </summary>
    public static Complex[] OfExcitation(Complex[] mixed, int excitation, int excitations) =>
        [
            .. Enumerable
                .Range(0, mixed.Length / excitations)
                .Select(target => mixed[(target * excitations) + excitation]),
        ];

    /// <summary>How the patches are to sum the field.</summary>
    public FieldSum Plan()
    {
        double tolerance = Tolerance;
        if (Kind == FieldKind.Far)
        {
            return new(Kind, Targets, new(Rough ?? tolerance / 10));
        }

        var (mesh, sides) = (Problem.Mesh, Problem.ElementSides);
        var lift = new SurfaceLift(
            mesh,
            element => sides[element],
            element => Problem.ElementsClosed[element] || mesh.Mirrors.HoldingElement(mesh, element) != 0
        );
        Point3[] points = Array.ConvertAll(Targets, target => lift.Outside(mesh.Mirrors.Fold(target)));
        bool compress = IsByMultipole || (Matrix != MatrixForm.Dense && Targets.Length >= FewestPointsToCompress);
        var accuracy = new Accuracy(
            tolerance,
            compress ? tolerance : null,
            Problem.AllowsSingle(tolerance / Reach, IsByMultipole)
        )
        {
            Multipole = IsByMultipole,
            IsLocal = Matrix == MatrixForm.Multipole && Mesh.Census.IsUncrowded,
        };
        return Problem.HasSeveralBoundaries ? InRegions(points, accuracy) : new(Kind, points, accuracy);
    }

    /// <summary>A point behind the ground stays where it is, since only its incident field is needed.</summary>
    private FieldSum InRegions(Point3[] points, Accuracy accuracy)
    {
        int[] regions = Problem.HasFluidBodies ? Problem.Regions.Around(points) : new int[points.Length];
        double rounding = SurfaceLift.Reach(Problem.Mesh);
        foreach (
            var (index, target) in Targets
                .Index()
                .Where(one => !Problem.Mesh.Mirrors.Ground.HaveInFront(one.Item, rounding))
        )
        {
            (points[index], regions[index]) = (target, Regions.Solid);
        }

        return new(Kind, points, accuracy) { Regions = regions };
    }
}
