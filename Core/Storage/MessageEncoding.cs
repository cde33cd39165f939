using System.Diagnostics;
using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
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
        Solve,
        Continue,
        Estimate,
        Error,
        Displace,
        Evaluate,
        Release,
        Elements,
        Count,
        Mark,
        Close,
    }

    public static ParcelWriter Request(this ParcelWriter writer, PatchRequest request) =>
        (
            request switch
            {
                AssembleRequest(var piece, var accuracy, var whole) => writer
                    .Value(Kind.Assemble)
                    .Piece(piece)
                    .Accuracy(accuracy)
                    .Value(whole),
                SolveRequest solve => writer.Value(Kind.Solve).Solve(solve),
                ContinueRequest => writer.Value(Kind.Continue),
                EstimateRequest => writer.Value(Kind.Estimate),
                ErrorRequest(var outputs, var settings) => writer
                    .Value(Kind.Error)
                    .Each(outputs, output => writer.Output(output))
                    .Value(settings),
                DisplaceRequest(var displacements, var excitations, var sum, var settings) => writer
                    .Value(Kind.Displace)
                    .Array<Displacement>(displacements)
                    .Array<int>(excitations)
                    .Sum(sum)
                    .Value(settings),
                EvaluateRequest(var solution, var sum) => writer
                    .Value(Kind.Evaluate)
                    .Optional(solution, one => writer.Piece(one.Piece).Vectors(one.Densities))
                    .Sum(sum),
                ReleaseRequest => writer.Value(Kind.Release),
                ElementsRequest(var run) => writer.Value(Kind.Elements).Run(run),
                CountRequest(var ranking, var least, var most) => writer
                    .Value(Kind.Count)
                    .Value(ranking)
                    .Value(least)
                    .Value(most),
                MarkRequest(var ranking, var least, var most) => writer
                    .Value(Kind.Mark)
                    .Value(ranking)
                    .Value(least)
                    .Value(most),
                CloseRequest => writer.Value(Kind.Close),
                _ => throw new UnreachableException(),
            }
        ).Value(request.Caller);

    /// <summary>Rebuilding an atlas is long work, so this belongs on a worker thread.</summary>
    public static PatchRequest Request(this ParcelReader reader)
    {
        PatchRequest request = reader.Value<Kind>() switch
        {
            Kind.Assemble => new AssembleRequest(reader.Piece(), reader.Accuracy(), reader.Value<bool>()),
            Kind.Solve => reader.Solve(),
            Kind.Continue => new ContinueRequest(),
            Kind.Estimate => new EstimateRequest(),
            Kind.Error => new ErrorRequest(reader.Each(reader.Output), reader.Value<DualSettings>()),
            Kind.Displace => new DisplaceRequest(
                reader.Array<Displacement>(),
                reader.Array<int>(),
                reader.Sum(),
                reader.Value<DualSettings>()
            ),
            Kind.Evaluate => new EvaluateRequest(
                reader.Optional(() => new SolvedPiece(reader.Piece(), reader.Vectors())),
                reader.Sum()
            ),
            Kind.Release => new ReleaseRequest(),
            Kind.Elements => new ElementsRequest(reader.Run()),
            Kind.Count => new CountRequest(reader.Value<Ranking>(), reader.Value<double>(), reader.Value<double>()),
            Kind.Mark => new MarkRequest(reader.Value<Ranking>(), reader.Value<double>(), reader.Value<double>()),
            Kind.Close => new CloseRequest(),
            _ => throw new InvalidDataException("The request is of an unknown kind."),
        };
        return request with { Caller = reader.Value<TraceLink>() };
    }

    public static ParcelWriter Answer(this ParcelWriter writer, PatchAnswer answer) =>
        writer
            .Value(answer.Cells)
            .Vectors(answer.Vectors)
            .Each(answer.Values, values => writer.Array<double>(values))
            .Array<double>(answer.Figures)
            .Array<int>(answer.Elements)
            .Array<Bin>(answer.Bins)
            .Value(answer.PausedAfter)
            .Value(answer.BusySeconds)
            .Value(answer.Matrix)
            .Optional(answer.Convergence, one =>
                writer.Value((one.Iterations, one.Residual, one.LackedBasis)).Optional(one.Condition)
            )
            .Optional(answer.Estimate, one =>
                writer
                    .Value((one.Amplification.Matrix, one.Amplification.Gmres, one.Amplification.PlaneWaves))
                    .Optional(one.Inconsistency)
                    .Value(one.OfDeviation)
            );

    public static PatchAnswer Answer(this ParcelReader reader) =>
        new()
        {
            Cells = reader.Value<int>(),
            Vectors = reader.Vectors(),
            Values = reader.Each(reader.Array<double>),
            Figures = reader.Array<double>(),
            Elements = reader.Array<int>(),
            Bins = reader.Array<Bin>(),
            PausedAfter = reader.Value<int>(),
            BusySeconds = reader.Value<double>(),
            Matrix = reader.Value<MatrixShare>(),
            Convergence = reader.Optional(() =>
            {
                var (iterations, residual, lackedBasis) = reader.Value<(int, double, bool)>();
                return new Convergence(iterations, residual, lackedBasis, reader.OptionalNumber());
            }),
            Estimate = reader.Optional(() =>
                new ErrorEstimate(
                    new(reader.Value<double>(), reader.Value<double>()) { PlaneWaves = reader.Value<double>() }
                )
                {
                    Inconsistency = reader.OptionalNumber(),
                    OfDeviation = reader.Value<double>(),
                }
            ),
        };

    public static ParcelWriter Iteration(this ParcelWriter writer, IterationReport report) =>
        writer.Value(report.Residual).Array<PatchCost>(report.Patches).Value(report.SolvesBefore);

    public static IterationReport Iteration(this ParcelReader reader) =>
        new(reader.Value<double>(), reader.Array<PatchCost>()) { SolvesBefore = reader.Value<int>() };

    /// <summary>Writes an accuracy without its vector width, since each machine uses its own.</summary>
    private static ParcelWriter Accuracy(this ParcelWriter writer, Accuracy accuracy) =>
        writer
            .Value(accuracy.Quadrature)
            .Optional(accuracy.Compression)
            .Value(accuracy.SinglePrecision)
            .Value(accuracy.Multipole)
            .Value(accuracy.IsLocal)
            .Optional(accuracy.OfEstimator, own => writer.Accuracy(own));

    private static Accuracy Accuracy(this ParcelReader reader) =>
        new(reader.Value<double>(), reader.OptionalNumber(), reader.Value<bool>())
        {
            Multipole = reader.Value<bool>(),
            IsLocal = reader.Value<bool>(),
            OfEstimator = reader.Optional(reader.Accuracy),
        };

    private static ParcelWriter Piece(this ParcelWriter writer, ProblemPiece piece) =>
        writer
            .Problem(piece.Outline.Sample)
            .Value(piece.Outline.Scene)
            .Array<int>(piece.Outline.PartsInUse)
            .Array<ElementRecord>(piece.Cells)
            .Array<Extent>(piece.Extents)
            .Array<int>(piece.TileLengths);

    private static ProblemPiece Piece(this ParcelReader reader) =>
        new(
            new(reader.Problem(), reader.Value<Scene>(), reader.Array<int>()),
            reader.Array<ElementRecord>(),
            reader.Array<Extent>(),
            reader.Array<int>()
        );

    private static ParcelWriter Run(this ParcelWriter writer, ElementRun run) =>
        writer
            .Value(run.First)
            .Array<int>(run.Corners)
            .Array<double>(run.Areas)
            .Array<double>(run.Indicators)
            .Value(run.Dimension)
            .Value(run.FirstSizeRatio);

    private static ElementRun Run(this ParcelReader reader) =>
        new(
            reader.Value<int>(),
            reader.Array<int>(),
            reader.Array<double>(),
            reader.Array<double>(),
            reader.Value<int>(),
            reader.Value<double>()
        );

    private static ParcelWriter Solve(this ParcelWriter writer, SolveRequest request) =>
        writer
            .Value(request.Settings)
            .Value(request.Preconditioner)
            .Each(request.Hierarchy, writer.Rows)
            .Vectors(request.Start)
            .Optional(request.Coarse, coarse => writer.Array<SonRecord>(coarse.Sons).Vectors(coarse.Densities))
            .Value(request.EstimatesCondition)
            .Value(request.SaveSeconds)
            .Vectors(request.Saved);

    private static SolveRequest Solve(this ParcelReader reader) =>
        new(reader.Value<GmresSettings>(), reader.Value<Preconditioner>())
        {
            Hierarchy = reader.Each(reader.Rows),
            Start = reader.Vectors(),
            Coarse = reader.Optional(() => new CoarsePiece(reader.Array<SonRecord>(), reader.Vectors())),
            EstimatesCondition = reader.Value<bool>(),
            SaveSeconds = reader.Value<double>(),
            Saved = reader.Vectors(),
        };

    private static ParcelWriter Sum(this ParcelWriter writer, FieldSum sum) =>
        writer.Value(sum.Kind).Array<Point3>(sum.Targets).Accuracy(sum.Accuracy).Array<int>(sum.Regions);

    private static FieldSum Sum(this ParcelReader reader) =>
        new(reader.Value<FieldKind>(), reader.Array<Point3>(), reader.Accuracy()) { Regions = reader.Array<int>() };

    private static ParcelWriter Output(this ParcelWriter writer, ProbedOutput output)
    {
        return Values(writer.Sum(output.Sum), output.Fine).Optional(output.Coarse, coarse => Values(writer, coarse));

        static ParcelWriter Values(ParcelWriter writer, Output one) =>
            writer.Vectors(one.Values).Array<double>(one.Sizes);
    }

    private static ProbedOutput Output(this ParcelReader reader)
    {
        var sum = reader.Sum();
        return new(sum, Values(), reader.Optional(Values));

        Output Values() => new(new(sum.Kind, sum.Targets), reader.Vectors(), reader.Array<double>());
    }
}
