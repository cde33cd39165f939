using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Storage;

/// <summary>
/// What a checkpoint holds for the estimated error: the goal indicators and the reference, if there are any.
/// </summary>
internal static class EstimateEncoding
{
    public static ParcelWriter Estimates(this ParcelWriter writer, LoopState state, ScatteringProblem ofJob) =>
        writer
            .Optional(state.Goal, goal => writer.Mesh(goal.Mesh, ofJob).Spooled(goal.Errors).Spooled(goal.Contractions))
            .Optional(state.Reference, reference =>
                writer
                    .Level(reference.Anchor, ofJob)
                    .Each(reference.Outputs, output =>
                        writer
                            .Value(output.Probes.Kind)
                            .Array<Point3>(output.Probes.Targets)
                            .Vectors(output.Values)
                            .Array<double>(output.Sizes)
                    )
                    .Value(reference.Error)
                    .Optional(reference.AnchorError)
            );

    public static LoopState Estimates(this ParcelReader reader, LoopState state, BaseMesh ofJob, int version) =>
        state with
        {
            Goal = reader.Optional(() =>
                new SpooledGoal(reader.Mesh(ofJob, version), reader.Spooled<double>(), reader.Spooled<double>())
            ),
            Reference = reader.Optional(() =>
                new ErrorReference(reader.LevelOn(reader.Mesh(ofJob, version)))
                {
                    Outputs =
                    [
                        .. reader.Each(() =>
                            new Output(
                                new(reader.Value<FieldKind>(), reader.Array<Point3>()),
                                reader.Vectors(),
                                reader.Array<double>()
                            )
                        ),
                    ],
                    Error = reader.Value<double>(),
                    AnchorError = reader.OptionalNumber(),
                }
            ),
        };

    /// <summary>Skips the fields of the last few levels, which format version 3 stored and nothing needs now.</summary>
    public static void SkipFieldHistory(this ParcelReader reader) =>
        _ = (
            reader.Value<FieldKind>(),
            reader.Array<Point3>(),
            reader.Each(() => (reader.Value<double>(), reader.Value<double>(), reader.Array<Complex>()))
        );
}
