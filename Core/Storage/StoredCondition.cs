using AbemCluster.Problems;

namespace AbemCluster.Storage;

/// <summary>A <see cref="SurfaceCondition"/> in JSON, which has no complex numbers.</summary>
internal sealed record StoredCondition(string? Group, ConditionKind Kind, double Re, double Im)
{
    public static StoredCondition Of(SurfaceCondition condition) =>
        new(condition.Group, condition.Kind, condition.Value.Real, condition.Value.Imaginary);

    public SurfaceCondition ToCondition() => new(Kind, new(Re, Im)) { Group = Group };
}
