using System.Diagnostics;
using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Patches;
using AbemCluster.Solvers;
using AbemCluster.Summation;
using AbemCluster.Telemetry;

namespace AbemCluster.Storage;

/// <summary>
/// Requests to patches in other processes, and their answers. They are never stored, so any release may change them.
/// </summary>
internal static class MessageEncoding
{
    private enum Kind
    {
        Assemble,
        Precondition,
        Solve,
        Apply,
        Estimate,
        Evaluate,
        Release,
    }

    public static ParcelWriter Request(this ParcelWriter writer, PatchRequest request) =>
        (
            request switch
            {
                AssembleRequest(var problem, var accuracy) => writer
                    .Value(Kind.Assemble)
                    .Problem(problem)
                    .Accuracy(accuracy),
                PreconditionRequest(var hierarchy, var bySchwarz) => writer
                    .Value(Kind.Precondition)
                    .Each(hierarchy, writer.Rows)
                    .Value(bySchwarz),
                SolveRequest(var rightSide, var start, var settings) => writer
                    .Value(Kind.Solve)
                    .Array<Complex>(rightSide)
                    .Array<Complex>(start)
                    .Value(settings),
                ApplyRequest(var operand) => writer.Value(Kind.Apply).Array<Complex>(operand),
                EstimateRequest(var solutions) => writer.Value(Kind.Estimate).Vectors(solutions),
                EvaluateRequest(var fields) => writer.Value(Kind.Evaluate).Evaluation(fields),
                ReleaseRequest => writer.Value(Kind.Release),
                _ => throw new UnreachableException(),
            }
        ).Value(request.Caller);

    /// <summary>Rebuilding a mesh is long work, so this belongs on a worker thread.</summary>
    public static PatchRequest Request(this ParcelReader reader)
    {
        PatchRequest request = reader.Value<Kind>() switch
        {
            Kind.Assemble => new AssembleRequest(reader.Problem(), reader.Accuracy()),
            Kind.Precondition => new PreconditionRequest(reader.Each(reader.Rows), reader.Value<bool>()),
            Kind.Solve => new SolveRequest(
                reader.Array<Complex>(),
                reader.Array<Complex>(),
                reader.Value<GmresSettings>()
            ),
            Kind.Apply => new ApplyRequest(reader.Array<Complex>()),
            Kind.Estimate => new EstimateRequest(reader.Vectors()),
            Kind.Evaluate => new EvaluateRequest(reader.Evaluation()),
            Kind.Release => new ReleaseRequest(),
            _ => throw new InvalidDataException("The request is of an unknown kind."),
        };
        return request with { Caller = reader.Value<TraceLink>() };
    }

    public static ParcelWriter Answer(this ParcelWriter writer, PatchAnswer answer) =>
        writer.Vectors(answer.Slices).Array<double>(answer.Indicators).Value(answer.Matrix).Value(answer.Convergence);

    public static PatchAnswer Answer(this ParcelReader reader) =>
        new(reader.Vectors())
        {
            Indicators = reader.Array<double>(),
            Matrix = reader.Value<MatrixShare>(),
            Convergence = reader.Value<(int, double)>(),
        };

    /// <summary>Writes an accuracy without its vector width, since each machine uses its own.</summary>
    private static ParcelWriter Accuracy(this ParcelWriter writer, Accuracy accuracy) =>
        writer
            .Value(accuracy.Quadrature)
            .Value(accuracy.Compression ?? 0)
            .Value(accuracy.SinglePrecision)
            .Value(accuracy.Multipole)
            .Each(accuracy.OfEstimator is { } own ? [own] : (Accuracy[])[], own => writer.Accuracy(own));

    private static Accuracy Accuracy(this ParcelReader reader) =>
        new(reader.Value<double>(), reader.Value<double>() is > 0 and var given ? given : null, reader.Value<bool>())
        {
            Multipole = reader.Value<bool>(),
            OfEstimator = reader.Each(reader.Accuracy).FirstOrDefault(),
        };

    private static ParcelWriter Evaluation(this ParcelWriter writer, FieldEvaluation request) =>
        writer
            .Problem(request.Problem)
            .Vectors(request.Densities)
            .Value(request.Kind)
            .Array<Point3>(request.Targets)
            .Value(request.Matrix)
            .Value(request.Rough ?? 0);

    private static FieldEvaluation Evaluation(this ParcelReader reader) =>
        new(
            reader.Problem(),
            reader.Vectors(),
            reader.Value<FieldKind>(),
            reader.Array<Point3>(),
            reader.Value<MatrixForm>()
        )
        {
            Rough = reader.Value<double>() is > 0 and var rough ? rough : null,
        };
}
