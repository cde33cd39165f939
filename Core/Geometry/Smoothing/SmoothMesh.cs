using AbemCluster.Geometry.Repair;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// Puts a flat mesh on its <see cref="SmoothSurface"/>. Improving slivers adds vertices that lie on the facets and not
/// on that surface. So the surface is fitted to the facets as they were given, and the better elements are moved to it.
/// </summary>
internal static class SmoothMesh
{
    private const int MostBisections = 3;

    /// <exception cref="InputException">The angle is out of range, or the rounded surfaces cross.</exception>
    public static Mesh Of(Mesh mesh, double creaseAngle)
    {
        InputException.Unless(
            creaseAngle is > 0 and < 180,
            $"The crease angle must be between 0 and 180 degrees, but is {creaseAngle}."
        );
        if (mesh.IsCurved || mesh.Surface == CurvedSurface.UnitSphere)
        {
            return mesh.IsCurved ? mesh : Shapes.Exact(mesh);
        }

        InputException.Unless(
            mesh.Edges.Seams.Count == 0,
            "Facets cannot be rounded where sheets end on a body or on each other. Leave them flat, or "
                + "use curved elements."
        );
        var surface = new SmoothSurface(mesh.GivenFacets ?? mesh, creaseAngle);
        if (surface.Atlas is null)
        {
            return mesh;
        }

        var smooth =
            mesh.GivenFacets is null && surface.Folded.Length == 0
                ? mesh.On(new(surface.Atlas))
                : Unfolded(mesh, surface, creaseAngle);
        CheckCrossings(smooth);
        return smooth;
    }

    private static void CheckCrossings(Mesh smooth)
    {
        var draft = new Draft(new([.. smooth.Positions], [.. smooth.AllCorners], smooth.Dimension));
        try
        {
            if (smooth.Dimension == 2)
            {
                Curves.CheckCrossings(draft, smooth.Map);
            }
            else
            {
                Intersections.Check(draft, smooth.Map, new(draft));
            }
        }
        catch (InputException fault)
        {
            throw new InputException(
                "The facets cannot be rounded, since a gap or a wall is narrower than their error. Use finer facets, "
                    + $"or leave them flat. After rounding, with positions in metres: {fault.Message}",
                fault
            );
        }
    }

    /// <summary>
    /// Where better elements do not help, as with needles that graze a round hole, the surface is rounded less.
    /// </summary>
    private static Mesh Unfolded(Mesh mesh, SmoothSurface surface, double creaseAngle)
    {
        var (triangles, folded) = Bisected(mesh, surface);
        if (folded.Length > 0)
        {
            surface = new(surface.Facets, creaseAngle, flattens: true);
            (triangles, folded) = Bisected(mesh, surface);
            triangles.Flatten(folded);
        }

        Simplex[] flattened =
        [
            .. surface.Flattened.Select(facet => surface.Facets.Elements[facet]),
            .. folded.Select(triangle => triangles.Mesh.Elements[triangle]),
        ];
        return mesh.On(new(triangles.ToAtlas()), triangles.Mesh, flattened.Length > 0 ? [Warning()] : []);

        string Warning() =>
            $"Triangles too thin to be rounded fully: {flattened.Length}, the first at "
            + $"{mesh.Place(flattened[0].Centroid)}. The surface stays nearer to its facets there.";
    }

    /// <summary>
    /// Bisects triangles whose charts fold, such as one with two sides on a round rim, where its angle would be 180
    /// degrees.
    /// </summary>
    private static (CurvedTriangles Triangles, int[] Folded) Bisected(Mesh mesh, SmoothSurface surface)
    {
        for (int round = 0; ; round++)
        {
            var triangles = MoveTo(surface, mesh);
            int[] folded = triangles.Build();
            if (folded.Length == 0 || round == MostBisections)
            {
                return (triangles, folded);
            }

            mesh = Bisection.Refine(mesh, folded).Mesh;
        }
    }

    private static CurvedTriangles MoveTo(SmoothSurface surface, Mesh mesh)
    {
        var (vertices, facet) = (new Point3[mesh.Positions.Length], 0);
        var (onFlatFace, isPlaced) = (new bool[mesh.ElementCount], new bool[vertices.Length]);
        foreach (var (triangle, flat) in mesh.Elements.Index())
        {
            onFlatFace[triangle] = surface.IsFlat(facet = surface.Find(flat.Centroid, mesh.Normals[triangle], facet));
            foreach (int side in mesh.Edges.SidesOf(triangle).Where(side => !isPlaced[mesh.AllCorners[side]]))
            {
                vertices[mesh.AllCorners[side]] = Over(triangle, Point3.Axis(side % 3)).Position;
                isPlaced[mesh.AllCorners[side]] = true;
            }
        }

        var moved = new Mesh(vertices, [.. mesh.AllCorners]) { Groups = mesh.Groups };
        var triangles = new CurvedTriangles(moved, IsBent)
        {
            Target = (triangle, node) =>
                !onFlatFace[triangle] && Over(triangle, node) is var point ? (point.Position, point.Normal) : null,
        };
        foreach (int side in Creases.FirstSides(mesh).Where(side => !onFlatFace[side / 3] || IsBent(side)))
        {
            triangles[side] = Arc.Through(Offset(side, 1.0 / 3), Offset(side, 2.0 / 3));
        }

        return triangles;

        bool IsBent(int side) => Creases.BendOf(mesh, side) != 0;

        Point3 Offset(int side, double t)
        {
            Point3 node = ((1 - t) * Point3.Axis(side % 3)) + (t * Point3.Axis((side + 1) % 3));
            return Over(side / 3, node).Position - moved.Elements[side / 3].At(node);
        }

        SurfacePoint Over(int triangle, Point3 node)
        {
            Point3 point = mesh.Elements[triangle].At(node);
            return surface.Over(facet = surface.Find(point, mesh.Normals[triangle], facet), point);
        }
    }
}
