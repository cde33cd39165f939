using System.Diagnostics;
using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Levels;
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
        Predict,
        Solve,
        Continue,
        Estimate,
        Error,
        Displace,
        Evaluate,
        Release,
        Step,
        Elements,
        Count,
        Mark,
        Close,
        Bisect,
    }

    public static ParcelWriter Request(this ParcelWriter writer, PatchRequest request) =>
        (
            request switch
            {
                AssembleRequest(var mesh, var accuracy, var whole) assemble => writer
                    .Value(Kind.Assemble)
                    .Slice(mesh)
                    .Accuracy(accuracy)
                    .Value(whole)
                    .Value(assemble.HasCoarse),
                PredictRequest(var mesh, var accuracy) => writer.Value(Kind.Predict).Slice(mesh).Accuracy(accuracy),
                SolveRequest solve => writer.Value(Kind.Solve).Solve(solve),
                ContinueRequest => writer.Value(Kind.Continue),
                EstimateRequest => writer.Value(Kind.Estimate),
                ErrorRequest(var outputs, var settings) => writer
                    .Value(Kind.Error)
                    .Each(outputs, output => writer.Output(output))
                    .Value(settings),
                DisplaceRequest(var displacements, var excitations, var sum, var settings) => writer
                    .Value(Kind.Displace)
                    .Spooled(displacements)
                    .Array<int>(excitations)
                    .Sum(sum)
                    .Value(settings),
                EvaluateRequest(var solution, var sum) => writer
                    .Value(Kind.Evaluate)
                    .Optional(solution, one => writer.Slice(one))
                    .Sum(sum),
                ReleaseRequest => writer.Value(Kind.Release),
                StepRequest(var mesh, var keeps, var step) => writer
                    .Value(Kind.Step)
                    .Slice(mesh)
                    .Value(keeps)
                    .Value(step),
                ElementsRequest(var mesh, var keeps) => writer.Value(Kind.Elements).Slice(mesh).Value(keeps),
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
                BisectRequest => writer.Value(Kind.Bisect),
                _ => throw new UnreachableException(),
            }
        ).Value(request.Caller);

    /// <summary>Rebuilding an atlas is long work, so this belongs on a worker thread.</summary>
    public static PatchRequest Request(this ParcelReader reader)
    {
        PatchRequest request = reader.Value<Kind>() switch
        {
            Kind.Assemble => new AssembleRequest(reader.Slice(), reader.Accuracy(), reader.Value<bool>())
            {
                HasCoarse = reader.Value<bool>(),
            },
            Kind.Predict => new PredictRequest(reader.Slice(), reader.Accuracy()),
            Kind.Solve => reader.Solve(),
            Kind.Continue => new ContinueRequest(),
            Kind.Estimate => new EstimateRequest(),
            Kind.Error => new ErrorRequest(reader.Each(reader.Output), reader.Value<DualSettings>()),
            Kind.Displace => new DisplaceRequest(
                reader.Spooled<Displacement>(),
                reader.Array<int>(),
                reader.Sum(),
                reader.Value<DualSettings>()
            ),
            Kind.Evaluate => new EvaluateRequest(reader.Optional(reader.Slice), reader.Sum()),
            Kind.Release => new ReleaseRequest(),
            Kind.Step => new StepRequest(reader.Slice(), reader.Value<bool>(), reader.Value<RefineStep>()),
            Kind.Elements => new ElementsRequest(reader.Slice(), reader.Value<bool>()),
            Kind.Count => new CountRequest(reader.Value<Ranking>(), reader.Value<double>(), reader.Value<double>()),
            Kind.Mark => new MarkRequest(reader.Value<Ranking>(), reader.Value<double>(), reader.Value<double>()),
            Kind.Close => new CloseRequest(),
            Kind.Bisect => new BisectRequest(),
            _ => throw new InvalidDataException("The request is of an unknown kind."),
        };
        return request with { Caller = reader.Value<TraceLink>() };
    }

    public static ParcelWriter Answer(this ParcelWriter writer, PatchAnswer answer) =>
        writer
            .Spooled(answer.Vectors)
            .Spooled(answer.Values)
            .Array<double>(answer.Figures)
            .Optional(answer.Refined, one =>
                writer
                    .Lists(one.Lists)
                    .Value(one.Counts)
                    .Value(one.Census)
                    .Each(one.Hierarchy, writer.Rows)
                    .Spooled(one.Marked)
            )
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
            Vectors = reader.Each(reader.Spooled<Complex>),
            Values = reader.Each(reader.Spooled<double>),
            Figures = reader.Array<double>(),
            Refined = reader.Optional(() =>
                new RefinedSlice(
                    reader.Lists(),
                    reader.Value<MeshCounts>(),
                    reader.Value<Census>(),
                    reader.Each(reader.Rows)
                )
                {
                    Marked = reader.Spooled<int>(),
                }
            ),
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

    private static ParcelWriter Slice(this ParcelWriter writer, MeshSlice slice) =>
        writer
            .Problem(slice.Outline.Sample)
            .Value(slice.Outline.Scene)
            .Array<int>(slice.Outline.PartsInUse)
            .Value(slice.Counts)
            .Value(slice.First)
            .Lists(slice.Lists)
            .Spooled(slice.Traits)
            .Spooled(slice.Solutions)
            .Spooled(slice.Values);

    private static MeshSlice Slice(this ParcelReader reader) =>
        new(
            new(reader.Problem(), reader.Value<Scene>(), reader.Array<int>()),
            reader.Value<MeshCounts>(),
            reader.Value<int>(),
            reader.Lists(),
            reader.Spooled<ElementTraits>()
        )
        {
            Solutions = reader.Each(reader.Spooled<Complex>),
            Values = reader.Each(reader.Spooled<double>),
        };

    private static ParcelWriter Solve(this ParcelWriter writer, SolveRequest request) =>
        writer
            .Value(request.Settings)
            .Value(request.Preconditioner)
            .Each(request.Hierarchy, writer.Rows)
            .Spooled(request.Start)
            .Optional(request.Coarse, coarse => writer.Slice(coarse))
            .Value(request.EstimatesCondition)
            .Value(request.SaveSeconds)
            .Spooled(request.Saved);

    private static SolveRequest Solve(this ParcelReader reader) =>
        new(reader.Value<GmresSettings>(), reader.Value<Preconditioner>())
        {
            Hierarchy = reader.Each(reader.Rows),
            Start = reader.Each(reader.Spooled<Complex>),
            Coarse = reader.Optional(reader.Slice),
            EstimatesCondition = reader.Value<bool>(),
            SaveSeconds = reader.Value<double>(),
            Saved = reader.Each(reader.Spooled<Complex>),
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
