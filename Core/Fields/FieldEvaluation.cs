using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Summation;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Fields;

/// <summary>A request for field values. It is complete in itself, so patches can serve it at any time.</summary>
/// <param name="Problem">The problem, on the mesh of the densities.</param>
/// <param name="Densities">The solution for each of its excitations.</param>
/// <param name="Kind">What the targets are.</param>
/// <param name="Targets">Unit directions, or points.</param>
/// <param name="Matrix">How the field at many points may be summed.</param>
internal sealed record FieldEvaluation(
    ScatteringProblem Problem,
    Complex[][] Densities,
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

    /// <summary>How the patches are to sum the field.</summary>
    public FieldSum Plan()
    {
        double tolerance = Tolerance;
        if (Kind == FieldKind.Far)
        {
            return new(Kind, Targets, new(Rough ?? tolerance / 10));
        }

        var lift = new SurfaceLift(Problem.Mesh, element => Problem.ElementSides[element]);
        bool compress = IsByMultipole || (Matrix != MatrixForm.Dense && Targets.Length >= FewestPointsToCompress);
        var accuracy = new Accuracy(
            tolerance,
            compress ? tolerance : null,
            Problem.AllowsSingle(tolerance / Reach, IsByMultipole)
        )
        {
            Multipole = IsByMultipole,
            IsLocal =
                Matrix == MatrixForm.Multipole
                && Crowding.IsLow(Problem.Mesh, Problem.Wavenumber, Problem.PolynomialsPerElement),
        };
        return new(Kind, Array.ConvertAll(Targets, lift.Outside), accuracy);
    }
}
