using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>The last level that a run solved, and the way there.</summary>
public sealed class Solution
{
    /// <summary>Farther out than this, the phase k r is lost in rounding.</summary>
    private const double FarthestPoint = 1e9;

    internal Solution(LoopState state, Ending ending) =>
        (State, StopReason, StopDetail) = (state, ending.Reason, ending.Detail);

    /// <summary>The adapted mesh.</summary>
    public Mesh Mesh => Last.Problem.Mesh;

    /// <summary>Every level that was finished.</summary>
    public IReadOnlyList<LevelReport> Levels => State.Levels;

    /// <summary>What ended the run.</summary>
    public StopReason StopReason { get; }

    /// <summary>A message for the user, if the run ended on something other than a limit or a cancellation.</summary>
    public string? StopDetail { get; }

    /// <summary>The squared error estimator.</summary>
    public double EtaSquared => Last.Indicators.Sum();

    /// <summary>Each element's part of <see cref="EtaSquared"/>.</summary>
    public IReadOnlyList<double> Indicators => Last.Indicators.AsReadOnly();

    internal LoopState State { get; }

    internal SolvedLevel Last => State.Last;

    internal LevelReport LastReport => State.LastReport;

    /// <summary>The density of the layer potential: a value per element if soft, per vertex if hard.</summary>
    public IReadOnlyList<Complex> Density(int excitation = 0) => Last.Densities[excitation].AsReadOnly();

    /// <summary>
    /// F, where the scattered field tends to F exp(ikr) / r. The directions need not be unit vectors.
    /// </summary>
    /// <exception cref="InputException">A direction is zero or not finite.</exception>
    public Complex[] FarField(IEnumerable<Point3> directions, int excitation = 0) =>
        Evaluate(FieldKind.Far, [.. directions.Select(direction => direction.AsDirection())], excitation);

    /// <summary>The scattered field at points. On the surface it is the limit from outside.</summary>
    /// <exception cref="InputException">A point is not finite, or too far away.</exception>
    public Complex[] ScatteredField(IEnumerable<Point3> points, int excitation = 0) =>
        Evaluate(FieldKind.Near, [.. points.Select(CheckPoint)], excitation);

    internal static Point3 CheckPoint(Point3 point) =>
        point.Length <= FarthestPoint
            ? point
            : throw new InputException($"The point {point} is not finite, or farther away than 1e9.");

    internal FieldEvaluation Request(FieldKind kind, Point3[] targets, Complex[][] densities) =>
        new(Last.Problem, densities, kind, targets, MayCompress: LastReport.CompressionTolerance is not null);

    private Complex[] Evaluate(FieldKind kind, Point3[] targets, int excitation) =>
        Request(kind, targets, [Last.Densities[excitation]]).RunAsync(CancellationToken.None).GetAwaiter().GetResult();
}
