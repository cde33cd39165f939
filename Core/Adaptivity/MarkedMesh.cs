using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

/// <summary>What is to be refined. With nothing set, the mesh stays as it is.</summary>
/// <param name="Level">The level's mesh. With goal-oriented marking, it is the level's coarse mesh.</param>
internal sealed record MarkedMesh(LevelMesh Level)
{
    /// <summary>The bisection of the marked elements and their closure.</summary>
    public BisectedMesh? Bisected { get; init; }

    /// <summary>Whether a uniform refinement follows the bisection of the marked elements.</summary>
    public bool EndsUniformly { get; init; }

    /// <summary>Whether the next level's error is estimated across that uniform step.</summary>
    public bool Compares { get; init; }

    /// <summary>How many elements of the level's own mesh are marked.</summary>
    public int Count =>
        !EndsUniformly
            ? Bisected?.Marked.Count ?? 0
            : Level.Mesh.Sons * Bisected?.Marked.Count ?? Level.Mesh.ElementCount;

    public static MarkedMesh All(LevelMesh level) => new(level) { EndsUniformly = true, Compares = true };
}

/// <summary>The result of marking a mesh.</summary>
/// <param name="Marked">The marked elements, in increasing order.</param>
/// <param name="Level">The mesh in which they are bisected.</param>
/// <param name="Expected">The indicators that are expected on it. They may mark more.</param>
internal sealed record BisectedMesh(SpooledArray<int> Marked, LevelMesh Level, MarkingIndicators Expected);

/// <summary>Each element's part of an error, and how that part is expected to fall under refinement.</summary>
/// <param name="Values">eta(T)^2, or each element's part of the error in the outputs.</param>
/// <param name="Powers">A son's value is its parent's, times its share of the parent's area to this power.</param>
internal sealed record MarkingIndicators(SpooledArray<double> Values, SpooledArray<double> Powers)
{
    /// <summary>Whether as many of the largest elements are marked too.</summary>
    public bool Expanded { get; init; }

    /// <summary>The mesh is marked again, with no solve, until the expected values add up to at most this.</summary>
    public double WantedSum { get; init; } = double.PositiveInfinity;

    /// <summary>Marking again must not lead to more elements than this.</summary>
    public double MostElements { get; init; }
}
