using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Repair;

internal static class Orientation
{
    /// <summary>
    /// Turns elements over so that neighbours agree and each closed body encloses a positive volume. An open surface
    /// follows its first element.
    /// </summary>
    public static Draft TurnOutward(Draft draft)
    {
        var flipped = new bool?[draft.Count];
        var (corners, count) = ((int[])[.. draft.Corners], 0);
        foreach (var body in draft.Bodies)
        {
            if (Agree(draft, draft.Edges, body, flipped) is int misfit)
            {
                throw new InputException(
                    $"The surface has only one side, like a Möbius strip: no normal fits {draft.Describe(misfit)}."
                );
            }

            bool inward = body.IsClosed && Volume(draft, body, flipped) < 0;
            foreach (int element in body.Elements)
            {
                if (flipped[element] != inward)
                {
                    TurnOver(draft, element, corners.AsSpan(draft.Dimension * element, draft.Dimension));
                    count++;
                }
            }
        }

        return count == 0
            ? draft
            : draft
                .Rearranged(draft.Vertices, corners)
                .Noting($"{draft.CapitalNoun}s turned over so that normals agree and point outward", count);
    }

    /// <summary>
    /// Finds the elements that disagree with a body's first. Returns one that fits neither way, if any.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int? Agree(Draft draft, EdgeTable edges, Body body, bool?[] flipped)
    {
        int sides = draft.Dimension;
        flipped[body.Elements[0]] = false;
        foreach (int element in body.Elements)
        {
            for (int side = sides * element; side < sides * (element + 1); side++)
            {
                if (edges.Opposite(side) is var opposite and not EdgeTable.NoSide)
                {
                    // Neighbours agree when they run through their common edge in opposite senses, or one ends where
                    // the other begins.
                    bool alike = sides == 2 ? side % 2 == opposite % 2 : draft.Corners[side] == draft.Corners[opposite];
                    bool? flip = flipped[element] ^ alike;
                    if ((flipped[edges.ElementOf(opposite)] ??= flip) != flip)
                    {
                        return element;
                    }
                }
            }
        }

        return null;
    }

    /// <summary>
    /// What a closed body encloses once some elements are turned over; negative if its normals point inward.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Volume(Draft draft, Body body, bool?[] flipped)
    {
        var (origin, sum) = (draft[body.Elements[0]].A, 0.0);
        foreach (int element in body.Elements)
        {
            // The chords of a thin curved shell may enclose a negative volume.
            var simplex = draft.Numbered(element);
            double cone =
                draft.Atlas is not null && simplex.Measure > 0
                    ? draft.Dimension * CurvedMeasures.Volume(draft.Map, simplex, origin)
                    : simplex.AreaVector.Dot(simplex.A - origin);
            sum += (flipped[element] == true ? -1 : 1) * cone;
        }

        return sum / draft.Dimension;
    }

    /// <summary>Rotates each triangle's corners to make its longest edge the refinement edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] LongestEdgesFirst(Draft draft)
    {
        int[] corners = [.. draft.Corners];
        for (int element = 0; element < draft.Count; element++)
        {
            Rotate(draft, element, corners.AsSpan(draft.Dimension * element, draft.Dimension));
        }

        return corners;
    }

    /// <summary>Rotating first makes the refinement edge the same, whichever way the triangle is turned.</summary>
    private static void TurnOver(Draft draft, int element, Span<int> corners)
    {
        Rotate(draft, element, corners);
        (corners[0], corners[1]) = (corners[1], corners[0]);
    }

    /// <summary>Of edges that are equal but for rounding, the first counts as the longest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(Draft draft, int element, Span<int> at)
    {
        if (at.Length == 3)
        {
            Point3 a = draft.At(3 * element),
                b = draft.At((3 * element) + 1),
                c = draft.At((3 * element) + 2);
            double ab = (b - a).Length,
                bc = (c - b).Length,
                enough = (1 - 1e-9) * Math.Max(ab, Math.Max(bc, (a - c).Length));
            (at[0], at[1], at[2]) =
                ab >= enough ? (at[0], at[1], at[2])
                : bc >= enough ? (at[1], at[2], at[0])
                : (at[2], at[0], at[1]);
        }
    }
}
