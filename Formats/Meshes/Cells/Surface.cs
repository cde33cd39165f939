using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>Makes triangles of a file's faces and volumes. Lines count only if there is nothing else.</summary>
internal static class Surface
{
    /// <param name="list">The file's cells.</param>
    /// <param name="curved">Whether elements of second or higher order keep their shape.</param>
    public static LooseMesh ToLooseMesh(this CellList list, bool curved = false)
    {
        var (highest, hasNodes, aboveSecond, unknown) = (0, false, false, false);
        foreach (var (shape, _, _, _, _) in list.Cells)
        {
            highest = Math.Max(highest, shape.Dimension);
            hasNodes |= shape.Places is not null;
            aboveSecond |= shape.IsAboveSecondOrder;
            unknown |= shape is { IsAboveSecondOrder: true, Places: null };
        }

        InputException.Unless(
            highest > 0,
            "The file has no line, surface or volume elements: it is cut off, or holds only points."
        );
        int dimension = highest == 1 ? 2 : 3;
        Face[] faces = OnSurface(list, highest);
        var pieces = new FlatPieces(list, faces);
        bool bends = hasNodes && !pieces.HasMisplacedNode && FaceCharts.AnyBends(list, faces);
        curved &= bends;
        list.Notes.AddRange(curved ? [] : pieces.Notes);
        list.Notes.AddRange(
            !curved && aboveSecond ? ["Elements of higher order are taken as flat, through their corners."]
            : unknown ? ["Elements whose nodes have no known order are taken as flat, through their corners."]
            : []
        );
        var (corners, sources) = Cut(list, faces, pieces.Bends && !curved ? pieces : null, dimension);
        int[] owners = [.. sources.Select(face => face.Owner)];
        var groups = list.Groups.On(owners, list.Cells);
        var mesh = new LooseMesh([.. list.Vertices], [.. corners], dimension)
        {
            Labels = [.. owners.Select(owner => list.Cells[owner].Label)],
            Groups = groups,
            EmptyGroups = new(
                [.. list.Groups.Names.Except(groups.Select(group => group.Name))],
                list.WhyGroupsAreEmpty
            ),
            Repairs = [.. list.Notes],
            IsFlattened = bends && !curved,
        };
        return curved ? mesh with { Atlas = FaceCharts.Of(list, sources, mesh) } : mesh;
    }

    /// <summary>The flat triangles or segments of the surface, for data that lie on it. There must be cells.</summary>
    /// <param name="list">The file's cells.</param>
    /// <param name="throughMiddles">Whether elements of second order are cut through their middle nodes.</param>
    public static (List<int> Corners, List<Face> Faces, int PerElement, bool HasMiddles) ToSimplices(
        this CellList list,
        bool throughMiddles
    )
    {
        int highest = list.Cells.ToArray().Max(cell => cell.Shape.Dimension),
            dimension = highest == 1 ? 2 : 3;
        Face[] faces = OnSurface(list, highest);
        throughMiddles &= faces.Any(face => list.Cells[face.Cell].Shape.HasMiddles);
        var (corners, sources) = Cut(list, faces, throughMiddles ? new(list, faces) : null, dimension);
        return (corners, sources, dimension, throughMiddles);
    }

    private static Face[] OnSurface(CellList list, int highestDimension) =>
        highestDimension == 3 ? Skin.Among(Faces(list, 2), list) : Faces(list, highestDimension);

    private static Face[] Faces(CellList list, int leastDimension)
    {
        var cells = list.Cells;
        int count = 0;
        foreach (var cell in cells)
        {
            count += cell.Shape.Dimension >= leastDimension ? cell.Shape.FaceCount : 0;
        }

        var faces = new Face[count];
        for (int cell = 0, face = 0; cell < cells.Length; cell++)
        {
            for (
                int side = 0;
                cells[cell].Shape.Dimension >= leastDimension && side < cells[cell].Shape.FaceCount;
                side++
            )
            {
                faces[face++] = new(cell, side, cell);
            }
        }

        return faces;
    }

    /// <summary>The elements' corners, and the face of each element. Without pieces, only corners are used.</summary>
    private static (List<int> Corners, List<Face> Sources) Cut(
        CellList list,
        Face[] faces,
        FlatPieces? pieces,
        int dimension
    )
    {
        List<int> corners = new(dimension * faces.Length);
        List<Face> sources = new(faces.Length);
        Span<int> room = stackalloc int[CellList.FaceRoom];
        foreach (var face in faces)
        {
            var ring = list.Ring(face, room);
            if (pieces is null && ring.Length == dimension)
            {
                corners.AddRange(ring);
            }
            else if (!(pieces?.TryCut(face, ring, corners) ?? Polygons.TryCut(list.Vertices, ring, corners)))
            {
                throw new InputException(
                    $"Element {list.Cells[face.Owner].Label}, with a corner at {list.Vertices[ring[0]]}, has a "
                        + "face that crosses itself. List its corners in turn around it."
                );
            }

            while (dimension * sources.Count < corners.Count)
            {
                sources.Add(face);
            }

            Limits.Check(sources.Count, Limits.MostElements, "triangles");
        }

        return (corners, sources);
    }
}
