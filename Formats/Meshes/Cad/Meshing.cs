using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>What one run of Gmsh gives, in Gmsh's unit, and whether that is good enough.</summary>
/// <param name="Survey">The faces.</param>
/// <param name="Mesh">The triangles of the fused model.</param>
/// <param name="Unfused">Those of the file's faces, if fusing changed any.</param>
/// <param name="Atlas">The charts, unless facets were asked for.</param>
internal sealed record Meshing(FaceSurvey Survey, FaceMesh Mesh, FaceMesh? Unfused, Atlas? Atlas)
{
    /// <summary>Relative to the model: the mean deviation that is aimed at, and one that is worth mending.</summary>
    private const double MeanDeviation = 1e-6,
        LargeDeviation = 1e-5;

    /// <summary>The part of the area that may lie in charts that bend too much for cheap quadrature.</summary>
    private const double CoarseShare = 0.1;

    /// <summary>Gmsh looks at each of them for every size that it needs.</summary>
    private const int MostHalved = 300;

    public double Size { get; } = Box.Around(Mesh.Vertices).Diagonal;

    /// <summary>The mean over the surface of the charts' deviations.</summary>
    public double Deviation => Atlas is null ? 0 : Mean(element => Atlas.Deviations[element]);

    public bool IsInexact => Deviation > LargeDeviation * Size;

    /// <summary>The sizes for another run, or null if this one will do.</summary>
    public MeshSizes? Finer(MeshSizes sizes)
    {
        if (Atlas is null)
        {
            return null;
        }

        Simplex[] worst =
        [
            .. Enumerable
                .Range(0, Mean(Avoidable) > MeanDeviation * Size ? Mesh.Count : 0)
                .Where(element => Avoidable(element) > LargeDeviation * Size)
                .OrderByDescending(element => Atlas.Deviations[element] * Mesh[element].Measure)
                .Take(MostHalved)
                .Select(element => Mesh[element]),
        ];
        bool isCoarse = Mean(element => Atlas.SmoothLength(element) < 2 * Mesh[element].Radius ? 1 : 0) > CoarseShare;
        return worst is not [] || isCoarse ? sizes.Finer() with { Halved = [.. sizes.Halved, .. worst] }
            : IsInexact ? sizes with { Smallest = sizes.Smallest / 2 }
            : null;

        // Halving the size at a tip takes hundreds of elements, so tips are held only to the larger deviation.
        double Avoidable(int element) => Mesh.Triangles[element].IsAtTip ? 0 : Atlas.Deviations[element];
    }

    private double Mean(Func<int, double> value)
    {
        var elements = Enumerable.Range(0, Mesh.Count);
        return elements.Sum(element => Mesh[element].Measure * value(element))
            / elements.Sum(element => Mesh[element].Measure);
    }
}
