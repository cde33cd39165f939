using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>The last level that a run solved, and the reports of all its levels.</summary>
public sealed class Solution
{
    internal Solution(LoopState state, Ending ending) =>
        (State, StopReason, StopDetail) = (state, ending.Reason, ending.Detail);

    /// <summary>The adapted mesh. It lacks its images in those planes of symmetry that the solve could use.</summary>
    public Mesh Mesh => Stored.Mesh.Whole.Mesh;

    /// <summary>The polynomial degree, as it was given or chosen.</summary>
    public int Degree => Problem.Degree;

    /// <summary>Every level that was finished.</summary>
    public IReadOnlyList<LevelReport> Levels => State.Levels;

    /// <summary>What ended the run.</summary>
    public StopReason StopReason { get; }

    /// <summary>A message for the user, if the run ended on something other than a limit or a cancellation.</summary>
    public string? StopDetail { get; }

    /// <summary>The squared error estimator.</summary>
    public double EtaSquared => Stored.EtaSquared;

    /// <inheritdoc cref="LevelReport.EstimatedError"/>
    public double? EstimatedError => LastReport.EstimatedError;

    /// <inheritdoc cref="LevelReport.GeometryError"/>
    public double? GeometryError => LastReport.GeometryError;

    /// <summary>Each element's part of <see cref="EtaSquared"/>.</summary>
    public IReadOnlyList<double> Indicators => Last.Indicators.AsReadOnly();

    internal LoopState State { get; }

    internal Outcome Outcome =>
        StopReason switch
        {
            StopReason.Interrupted => Outcome.Cancelled,
            StopReason.Failed => Outcome.Failed,
            _ => Outcome.Finished,
        };

    private int NodeCount => field > 0 ? field : field = Formulation.For(Last.Problem).Nodes.Count;

    internal SpooledLevel Stored => State.Last;

    /// <summary>
    /// The last level in memory, for a library's user. Commands read the <see cref="Stored"/> one in pieces.
    /// </summary>
    internal SolvedLevel Last => field ??= Stored.Read();

    /// <inheritdoc cref="SpooledLevel.Problem"/>
    internal ScatteringProblem Problem => Stored.Problem;

    internal LevelReport LastReport => State.LastReport;

    /// <summary>
    /// The density of the layer potential: at degree 0 a value per element if soft, and per vertex if hard. At higher
    /// degrees these are Bernstein coefficients, element by element if soft, and beginning with the vertices if hard.
    /// The combined formulation has both: the double layer's, and then the single layer's.
    /// </summary>
    public IReadOnlyList<Complex> Density(int excitation = 0) => Last.Densities[excitation][..NodeCount].AsReadOnly();

    /// <summary>
    /// The far field F, where the scattered field tends to F exp(ikr) / r, or F exp(ikr) / sqrt(r) in the plane. The
    /// directions need not be unit vectors. With loss, k is complex there. Behind a ground, F is 0.
    /// </summary>
    /// <exception cref="InputException">A direction is not valid, or the problem has no far field.</exception>
    public Complex[] FarField(IEnumerable<Point3> directions, int excitation = 0) =>
        Evaluate(FieldKind.Far, [.. directions.Select(Problem.CheckDirection)], excitation);

    /// <summary>The scattered field at points. On the surface it is the limit from the medium.</summary>
    /// <exception cref="InputException">A point is not finite, too far away, or off a curve's plane.</exception>
    public Complex[] ScatteredField(IEnumerable<Point3> points, int excitation = 0) =>
        Evaluate(FieldKind.Near, [.. points.Select(Problem.CheckPoint)], excitation);

    /// <summary>The mean of the total pressure on each element; on a screen, of its jump along the normal.</summary>
    public Complex[] SurfacePressure(int excitation = 0) =>
        ValuesOn(Last.Problem).Pressure(excitation, Last.Densities[excitation]);

    /// <summary>
    /// The scattered field plus the incident one with its reflections; inside a fluid body, the field there.
    /// </summary>
    /// <exception cref="InputException">A point is not finite, too far away, or off a curve's plane.</exception>
    public Complex[] TotalField(IEnumerable<Point3> points, int excitation = 0)
    {
        Point3[] targets = [.. points];
        return Fields.TotalField.Near(Problem, excitation, targets, ScatteredField(targets, excitation));
    }

    /// <summary>
    /// The power that impedances and fluid bodies absorb, in W, or in 2D W/m. It is NaN if a source lies in a fluid
    /// body with loss.
    /// </summary>
    public double AbsorbedPower(int excitation = 0) =>
        Fields.AbsorbedPower.Of(Stored.Mesh.With(Problem.Excitations[excitation]), Stored.Densities[excitation])[0];

    /// <summary>For the problem on this solution's mesh, on a run of it, or on that mesh with its images.</summary>
    internal SurfaceValues ValuesOn(ScatteringProblem problem) =>
        new(problem, (excitation, points) =>
            Evaluate(FieldKind.Near, points, excitation, Tolerances.OfFields(LastReport.QuadratureTolerance))
        );

    /// <summary>
    /// A multipole sum that was far more accurate than the level would take more memory than the level did.
    /// </summary>
    internal FieldEvaluation Request(FieldKind kind, Point3[] targets, Range excitations, double? rough = null)
    {
        var mesh = Stored.Mesh.With(Problem.Excitations.ToArray()[excitations]);
        var request = new FieldEvaluation(mesh, Stored.Densities[excitations], kind, targets, LastReport.Matrix);
        return request with
        {
            Rough = rough ?? (request.IsByMultipole ? Tolerances.OfFields(LastReport.QuadratureTolerance) : null),
        };
    }

    private Complex[] Evaluate(FieldKind kind, Point3[] targets, int excitation, double? rough = null) =>
        Task.Run(() => Request(kind, targets, excitation..(excitation + 1), rough).RunAsync(CancellationToken.None))
            .GetAwaiter()
            .GetResult();
}
