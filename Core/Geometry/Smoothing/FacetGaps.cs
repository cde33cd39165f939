namespace AbemCluster.Geometry.Smoothing;

/// <summary>How a point of a mesh moves to another surface nearby.</summary>
/// <param name="AlongNormal">The distance, positive along the mesh's normal.</param>
/// <param name="Stretch">The relative gain in area.</param>
internal readonly record struct Displacement(double AlongNormal, double Stretch);

/// <summary>
/// The gap between a flat mesh and the smooth surface that it seems to stand for. It holds the facets as they were
/// given, since refinement adds vertices that are not on that surface. The surface is fitted when it is first needed.
/// </summary>
/// <param name="facets">Null if they are unknown, or need no rounding.</param>
internal sealed class FacetGaps(Mesh? facets)
{
    private readonly Lazy<SmoothSurface?> surface = new(() =>
        facets is not null && new SmoothSurface(facets) is { Atlas: not null } smooth ? smooth : null
    );

    public static FacetGaps None { get; } = new(null);

    public Mesh? Facets => facets;

    /// <summary>Whether the facets look like those of a smooth body.</summary>
    public bool Exist => surface.Value is not null;

    /// <summary>The area that screens gain or lose when their rims are rounded, as a part of the whole.</summary>
    public double RimShare => facets!.Dimension == 3 ? facets.Edges.RimSides.Sum(BeyondRim) / facets.Area : 0;

    public static FacetGaps Of(Mesh mesh) =>
        mesh.IsCurved || mesh.Surface != CurvedSurface.None || mesh.Scene.IsIndivisible
            ? None
            : new(mesh.GivenFacets ?? mesh);

    /// <summary>The gaps of the whole scene, which is smooth across the planes that these facets end in.</summary>
    public FacetGaps Mirrored(Mirrors planes, Mirrors unfolded)
    {
        if (facets is null || Standing.OffPlanes(Standing.On(facets, planes)) is not { } raised)
        {
            return None;
        }

        int ends = raised.Edges.OnMirrors.Aggregate(planes.Bits(unfolded.Planes.Contains), (bits, side) =>
            bits | planes.Closing(raised, side)
        );
        var whole = new MirroredMesh(raised, (0..raised.ElementCount).Indices(), planes.Of(ends)).Unfolded();
        return whole.Edges.Seams.Count > 0
            ? None
            : new(new([.. whole.Positions], [.. whole.AllCorners], dimension: whole.Dimension));
    }

    /// <summary>The displacements at some nodes of an element of any mesh that lies on the facets.</summary>
    public Displacement[] On(Mesh mesh, int element, Point3[] nodes)
    {
        if (mesh.Mirrors.HoldingElement(mesh, element) != 0)
        {
            return new Displacement[nodes.Length];
        }

        var (smooth, normal, facet) = (surface.Value!, mesh.Normals[element], 0);
        return Array.ConvertAll(nodes, node =>
        {
            Point3 point = mesh.Elements[element].At(node);
            var moved = smooth.Over(facet = smooth.Find(point, normal, facet), point);
            double distance = (moved.Position - point).Dot(normal);

            // A degenerate chart must not spoil a run that does not use it.
            return double.IsFinite(distance + moved.Jacobian)
                ? new Displacement(distance, moved.Jacobian - 1)
                : default;
        });
    }

    /// <summary>A parabola's segment has two thirds of the area of the rectangle around it.</summary>
    private double BeyondRim(int side)
    {
        Point3 chord = Creases.Chord(facets!, side),
            middle = facets!.Positions[facets.AllCorners[side]] + (0.5 * chord),
            offset = surface.Value!.Over(side / 3, middle).Position - middle;
        return offset.IsFinite ? 2.0 / 3 * Math.Abs(offset.Cross(chord).Dot(facets.Normals[side / 3])) : 0;
    }
}
