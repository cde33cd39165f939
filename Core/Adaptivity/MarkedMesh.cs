using AbemCluster.Geometry;

namespace AbemCluster.Adaptivity;

/// <summary>The elements that are to be refined. With nothing set, the mesh stays as it is.</summary>
/// <param name="Mesh">The level's mesh. With goal-oriented marking, it is the level's coarse mesh.</param>
internal sealed record MarkedMesh(Mesh Mesh)
{
    public int[] Elements { get; init; } = [];

    /// <summary>The bisection of those elements and their closure.</summary>
    public Refinement? Bisected { get; init; }

    /// <summary>The indicators that chose the elements. They may mark more, once these have been bisected.</summary>
    public MarkingIndicators? Indicators { get; init; }

    /// <summary>Whether a uniform refinement follows the bisection of the marked elements.</summary>
    public bool EndsUniformly { get; init; }

    /// <summary>Whether the next level's error is estimated across that uniform step.</summary>
    public bool Compares { get; init; }

    /// <summary>How many elements of the level's own mesh are marked.</summary>
    public int Count =>
        !EndsUniformly ? Elements.Length
        : Indicators is null ? Mesh.ElementCount
        : Mesh.Sons * Elements.Length;

    public static MarkedMesh All(Mesh mesh) => new(mesh) { EndsUniformly = true, Compares = true };
}

/// <summary>Each element's part of an error, and how that part is expected to fall under refinement.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Values">eta(T)^2, or each element's part of the error in the outputs.</param>
/// <param name="Powers">A son's value is its parent's, times its share of the parent's area to this power.</param>
internal sealed record MarkingIndicators(Mesh Mesh, double[] Values, double[] Powers)
{
    /// <summary>Whether as many of the largest elements are marked too.</summary>
    public bool Expanded { get; init; }

    /// <summary>The mesh is marked again, with no solve, until the expected values add up to at most this.</summary>
    public double WantedSum { get; init; } = double.PositiveInfinity;

    /// <summary>Marking again must not lead to more elements than this.</summary>
    public double MostElements { get; init; }

    /// <summary>The values that are expected on a refinement of the mesh.</summary>
    public MarkingIndicators After(Refinement refinement) =>
        this with
        {
            Mesh = refinement.Mesh,
            Values =
            [
                .. refinement.Parents.Zip(refinement.Mesh.Areas, (parent, area) =>
                    Values[parent] * Math.Pow(area / Mesh.Areas[parent], Powers[parent])
                ),
            ],
            Powers = Array.ConvertAll(refinement.Parents, parent => Powers[parent]),
        };
}
