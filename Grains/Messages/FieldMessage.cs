using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Grains.Messages;

/// <summary>A <see cref="FieldEvaluation"/>.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record FieldMessage(
    ProblemMessage Problem,
    Packed[] Densities,
    int Kind,
    Packed Targets,
    bool MayCompress
)
{
    public static FieldMessage Of(FieldEvaluation request) =>
        new(
            ProblemMessage.Of(request.Problem),
            Packed.OfEach(request.Densities),
            (int)request.Kind,
            Packed.Of(request.Targets),
            request.MayCompress
        );

    public FieldEvaluation ToRequest() =>
        new(Problem.ToProblem(), Packed.ToEach(Densities), (FieldKind)Kind, Targets.To<Point3>(), MayCompress);
}
