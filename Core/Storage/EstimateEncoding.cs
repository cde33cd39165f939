using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;

namespace AbemCluster.Storage;

/// <summary>
/// What a checkpoint holds for the estimated error: the goal indicators and the reference, if there are any.
/// </summary>
internal static class EstimateEncoding
{
    public static ParcelWriter Estimates(this ParcelWriter writer, LoopState state) =>
        writer
            .Optional(state.Goal, goal =>
                writer
                    .Problem(state.Last.Problem.On(goal.Mesh))
                    .Array<double>(goal.Errors)
                    .Array<double>(goal.Contractions)
            )
            .Optional(state.Reference, reference =>
                writer
                    .Problem(reference.Anchor.Problem)
                    .Vectors(reference.Anchor.Densities)
                    .Array<double>(reference.Anchor.Indicators)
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

    public static LoopState Estimates(this ParcelReader reader, LoopState state, int version) =>
        state with
        {
            Goal = reader.Optional(() =>
                new GoalIndicators(reader.Problem(version).Mesh, reader.Array<double>(), reader.Array<double>())
            ),
            Reference = reader.Optional(() =>
                new ErrorReference(new(reader.Problem(version), reader.Vectors(), reader.Array<double>()))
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
