using System.Runtime.InteropServices;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>Makes triangles of a file's faces and volumes. Lines count only if there is nothing else.</summary>
internal static class Surface
{
    public static LooseMesh ToLooseMesh(this CellList list, bool keepsCurves = false)
    {
        var (highest, flattened) = (0, false);
        foreach (var cell in list.Cells)
        {
            (highest, flattened) = (Math.Max(highest, cell.Shape.Dimension), flattened || cell.Shape.IsFlattened);
        }

        InputException.Unless(
            highest > 0,
            "The file has no line, surface or volume elements: it is cut off, or holds only points."
        );
        int dimension = highest == 1 ? 2 : 3;
        Face[] faces = Faces(list, dimension - 1);
        faces = highest == 3 ? Skin.Among(faces, list) : faces;
        var curved = new CurvedFaces(list, faces);
        list.Notes.AddRange(curved.Notes);
        list.Notes.AddRange(flattened ? ["Elements of higher order are taken as flat, through their corners."] : []);
        var (corners, owners) = Cut(list, faces, curved, dimension);
        var groups = list.Groups.On(CollectionsMarshal.AsSpan(owners), list.Cells);
        return new([.. list.Vertices], [.. corners], dimension)
        {
            Labels = [.. owners.Select(owner => list.Cells[owner].Label)],
            Groups = groups,
            EmptyGroups = new(
                [.. list.Groups.Names.Except(groups.Select(group => group.Name))],
                list.WhyGroupsAreEmpty
            ),
            Repairs = [.. list.Notes],
        };
    }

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

    private static (List<int> Corners, List<int> Owners) Cut(
        CellList list,
        Face[] faces,
        CurvedFaces curved,
        int dimension
    )
    {
        List<int> corners = new(dimension * faces.Length),
            owners = new(faces.Length);
        Span<int> room = stackalloc int[CellList.FaceRoom];
        foreach (var face in faces)
        {
            var ring = list.Ring(face, room);
            if (!curved.Bends && ring.Length == dimension)
            {
                corners.AddRange(ring);
            }
            else if (
                !(curved.Bends ? curved.TryCut(face, ring, corners) : Polygons.TryCut(list.Vertices, ring, corners))
            )
            {
                throw new InputException(
                    $"Element {list.Cells[face.Owner].Label}, with a corner at {list.Vertices[ring[0]]}, has a "
                        + "face that crosses itself. List its corners in turn around it."
                );
            }

            while (dimension * owners.Count < corners.Count)
            {
                owners.Add(face.Owner);
            }

            Limits.Check(owners.Count, Limits.MostElements, "triangles");
        }

        return (corners, owners);
    }
}
