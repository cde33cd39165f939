using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Operators.FarFields;
using AbemCluster.Operators.Near;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Fields;

/// <summary>A request for field values. It is complete in itself, so any patch can serve it, at any time.</summary>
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

    private SpatialOrder Order => field ??= new(Targets);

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

    /// <summary>The values: all densities for the first target, then for the second, and so on.</summary>
    public async Task<Complex[]> RunAsync(CancellationToken cancellation) =>
        InOrderAsked(await RunAsync(Part.Whole, cancellation));

    /// <summary>For each density, the values at a part of the targets, taken in spatial order.</summary>
    public async Task<Complex[][]> RunAsync(Part part, CancellationToken cancellation)
    {
        var targets = part.Of(Targets.Length);
        if (targets.Length == 0)
        {
            return Array.ConvertAll(Densities, _ => Array.Empty<Complex>());
        }

        var (field, operands, offsets) = await WorkerPool.RunAsync(() => Prepare(targets));
        var values = await field.ApplyAsync(operands, cancellation);
        return
        [
            .. values.Zip(offsets, (own, offset) => offset == 0 ? own : Array.ConvertAll(own, value => value + offset)),
        ];
    }

    /// <summary>From each density's values in spatial order to all densities' values for each target.</summary>
    public Complex[] InOrderAsked(Complex[][] sorted)
    {
        var values = new Complex[Targets.Length * sorted.Length];
        for (int place = 0; place < Targets.Length; place++)
        {
            for (int density = 0; density < sorted.Length; density++)
            {
                values[(Order.Items[place] * sorted.Length) + density] = sorted[density][place];
            }
        }

        return values;
    }

    private (ILinearOperator Field, DistributedVector[] Operands, Complex[] Offsets) Prepare(Range targets)
    {
        var formulation = Formulation.For(Problem);
        var potentials = formulation.Potentials(Densities);
        Space[] layers = Array.ConvertAll(potentials, potential => potential.Space);
        var operands = Potential.Operands(potentials);
        return Kind == FieldKind.Far
            ? (InDirections(layers, targets), operands, new Complex[Densities.Length])
            : (AtPoints(layers, targets), operands, [.. Densities.Select(Offset)]);

        Complex Offset(Complex[] solution, int excitation) => formulation.Offset(excitation, solution);
    }

    private FarFieldOperator InDirections(Space[] layers, Range targets) =>
        new(
            layers,
            Problem.Wavenumber,
            Array.ConvertAll(Order.Items[targets], target => Targets[target]),
            Targets.Length,
            Rough ?? Tolerance / 10
        );

    private PointFieldOperator AtPoints(Space[] layers, Range targets)
    {
        var (tolerance, lift) = (Tolerance, new SurfaceLift(Problem.Mesh, element => Problem.ElementSides[element]));
        bool compress = IsByMultipole || (Matrix != MatrixForm.Dense && Targets.Length >= FewestPointsToCompress);
        return new(
            Array.ConvertAll(layers, space => new PointValues(space, Problem.Wave, Targets, Order)
            {
                Tolerance = tolerance,
                Lift = lift,
            }),
            targets,
            new(tolerance, compress ? tolerance : null, Problem.AllowsSingle(tolerance / Reach, IsByMultipole))
            {
                Multipole = IsByMultipole,
            }
        );
    }
}
