namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// The surface of a file with volume elements: the faces that belong to one volume, and the surface elements that
/// belong to none. A surface element on the skin only gives it its number and groups.
/// </summary>
internal sealed class Skin
{
    private const int Dropped = -1;

    private readonly CellList list;
    private Face[] faces;
    private readonly int[] welded;
    private int inner,
        repeated;

    private Skin(CellList list, Face[] faces) =>
        (this.list, this.faces, welded) = (list, faces, Seams.Weld(list, faces));

    /// <summary>Of all faces of all cells, those that form the surface, in the file's order.</summary>
    public static Face[] Among(Face[] faces, CellList list) => new Skin(list, faces).Find();

    private Face[] Find()
    {
        bool[] repeats = FindRepeatedVolumes();
        var sets = new NodeSets(faces.Length, welded);
        Span<int> room = stackalloc int[CellList.FaceRoom];
        for (int face = 0; face < faces.Length; face++)
        {
            if (!repeats[faces[face].Cell])
            {
                sets.Add(face, list.Ring(faces[face], room));
            }

            faces[face] = faces[face] with { Owner = Dropped };
        }

        sets.ForEachClass(KeepOne);
        faces = Array.FindAll(faces, face => face.Owner != Dropped);
        SplitQuadrilaterals.Find(list, faces, welded).ForEach(pair => KeepOneCover(pair.One, pair.Other));
        list.Notes.Add("The skin of the volume elements is taken as the surface.");
        list.Note("Repeated volume elements dropped", repeated);
        list.Note("Surface elements inside the volume dropped", inner);
        Face[] skin = Array.FindAll(faces, face => face.Owner != Dropped);
        InputException.Unless(
            skin.Length > 0,
            "The volume elements have no skin: they are flat, or lie on each other."
        );
        return skin;
    }

    private bool[] FindRepeatedVolumes()
    {
        var repeats = new bool[list.Cells.Length];
        var sets = new NodeSets(repeats.Length, welded);
        for (int cell = 0; cell < repeats.Length; cell++)
        {
            if (list.Cells[cell].Shape.Faces.Length > 0)
            {
                sets.Add(cell, list.Corners(list.Cells[cell]));
            }
        }

        sets.ForEachClass(equal =>
        {
            foreach (int cell in equal[1..])
            {
                (repeats[cell], repeated) = (true, repeated + 1);
                list.Join(equal[0], list.Cells[cell].Groups);
            }
        });
        return repeats;
    }

    /// <summary>Two covers of one quadrilateral count as two equal faces would.</summary>
    private void KeepOneCover(int[] one, int[] other)
    {
        var (volume, rest) = IsOfVolume(one[0]) ? (one, other) : (other, one);
        if (
            !volume.All(IsOfVolume)
            || rest.DistinctBy(IsOfVolume).Count() > 1
            || volume.Concat(rest).Any(face => faces[face].Owner == Dropped)
        )
        {
            return;
        }

        int tag = faces[rest[0]].Owner;
        foreach (int face in volume)
        {
            faces[face] = faces[face] with
            {
                Owner =
                    IsOfVolume(rest[0]) ? Dropped
                    : list.Cells[tag].Groups == GroupTable.None ? faces[face].Owner
                    : tag,
            };
        }

        Array.ForEach(rest, face => faces[face] = faces[face] with { Owner = Dropped });
    }

    private bool IsOfVolume(int face) => list.Cells[faces[face].Cell].Shape.Dimension == 3;

    private void KeepOne(ReadOnlySpan<int> equal)
    {
        int volumes = 0,
            kept = equal[0];
        int? tag = null;
        foreach (int face in equal)
        {
            int cell = faces[face].Cell;
            if (IsOfVolume(face))
            {
                (volumes, kept) = (volumes + 1, face);
            }
            else
            {
                list.Join(tag ??= cell, list.Cells[cell].Groups);
            }
        }

        // A flat cell has the same face twice, so it is the odd counts that leave a face outside.
        if (volumes == 0 || volumes % 2 == 1)
        {
            bool tagged = tag is { } own && list.Cells[own].Groups != GroupTable.None;
            faces[kept] = faces[kept] with { Owner = tagged ? tag!.Value : faces[kept].Cell };
        }
        else
        {
            inner += equal.Length - volumes;
        }
    }
}
