using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// A text whose last line has no line break may be whole, or cut off in a number. A closed surface settles that.
/// </summary>
internal static class LastLine
{
    /// <summary>
    /// An open surface from an unfinished line is refused if there are other signs of a cut, and else gets a note.
    /// </summary>
    public static LooseMesh Judge(LooseMesh mesh, bool unfinished, bool otherSigns = false)
    {
        if (!unfinished || IsClosed(mesh))
        {
            return mesh;
        }

        InputException.Unless(
            !otherSigns,
            "The file looks cut off: the surface is open, and the last line is not finished. If it is whole, "
                + "end it with a line break."
        );
        return mesh with
        {
            Repairs =
            [
                .. mesh.Repairs,
                "The last line has no line break, and the surface is open: check that the file is whole.",
            ],
        };
    }

    private static bool IsClosed(LooseMesh mesh)
    {
        var (at, corners, dimension) = mesh;
        HashSet<(Point3, Point3)> rim = [];
        for (int side = 0; side < corners.Length; side++)
        {
            Point3 from = at[corners[side]],
                to = dimension == 2 ? from : at[corners[side % 3 == 2 ? side - 2 : side + 1]];
            if ((dimension == 2 || from != to) && !rim.Remove((from, to)) && !rim.Remove((to, from)))
            {
                rim.Add((from, to));
            }
        }

        return rim.Count == 0;
    }
}
