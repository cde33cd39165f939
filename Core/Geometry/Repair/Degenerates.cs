using System.Runtime.CompilerServices;
using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Removes triangles whose height is lost in rounding, without opening the surface. A needle goes with its short edge.
/// A cap, whose corner lies on its long edge, is flipped into its neighbour.
/// </summary>
internal sealed class Degenerates(EditableSurface surface, Rounding rounding)
{
    private const string Report = "Degenerate triangles removed";

    /// <summary>
    /// Length over height. Below the first, no triangle is degenerate; above the second, none can be solved.
    /// </summary>
    private const double Suspect = 1e3,
        Hopeless = 2e9;

    /// <summary>Changes for each degenerate triangle, after which a knot of them is left as it is.</summary>
    private const int MostChanges = 200;

    /// <summary>
    /// In slacks of rounding: a degenerate height, the farthest that a vertex moves, and a height beside those.
    /// </summary>
    private const double LostHeight = 2,
        ShortEdge = 4,
        WiderHeight = 8;

    /// <summary>Drops those that are a third triangle on an edge, and so hold nothing together.</summary>
    public static Draft DropAtJunctions(Draft draft, Rounding rounding)
    {
        var dropped = new bool[draft.Count];
        for (int side = 0; side < draft.Corners.Length; side++)
        {
            int first = side / 3 * 3;
            dropped[side / 3] |=
                draft.Edges.IsSeam(side)
                && IsDegenerateOrSpeck(draft.At(first), draft.At(first + 1), draft.At(first + 2), rounding);
        }

        return draft.Without(dropped).WithoutUnusedVertices().Noting(Report, dropped.AsSpan().Count(true));
    }

    /// <summary>From an oriented surface with no pinched vertex.</summary>
    public static Draft Remove(Draft draft, Rounding rounding)
    {
        var found = Find(draft, rounding);
        if (found.Count == 0)
        {
            return draft;
        }

        // Edits follow the elements round a vertex, which on a seam would leave a sheet behind.
        if (draft.Edges.Seams.Count == 0)
        {
            var surface = new EditableSurface(draft);
            new Degenerates(surface, rounding).RemoveAll(found);
            draft = surface.ToDraft();
        }

        var left = Find(draft, rounding);

        foreach (int element in left.Where(element => draft[element].Thinness > Hopeless))
        {
            throw new InputException(
                $"The corners of {draft.Describe(element)} lie on one line, and removing it would tear or "
                    + "fold the surface. Remesh there."
            );
        }

        return Pinches.Split(draft.Noting(Report, Math.Max(0, found.Count - left.Count)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Find(Draft draft, Rounding rounding)
    {
        List<int> found = [];
        for (int side = 0; side < draft.Corners.Length; side += 3)
        {
            if (IsDegenerate(draft.At(side), draft.At(side + 1), draft.At(side + 2), LostHeight * rounding.Slack))
            {
                found.Add(side / 3);
            }
        }

        return found;
    }

    private static bool IsDegenerate(in Point3 a, in Point3 b, in Point3 c, double height) =>
        Simplex.ThinnessOf(a, b, c) is var thinness and > Suspect
        && Simplex.Triangle(a, b, c).LongestEdge <= height * thinness;

    private bool IsDegenerate(int side) =>
        IsDegenerateOrSpeck(surface.At(side), surface.At(Next(side)), surface.At(Previous(side)), rounding);

    /// <summary>
    /// Beside a needle or a cap the test is wider, since moving a vertex can turn over what is only a little higher. A
    /// speck, all of which is lost in rounding, is removed only there.
    /// </summary>
    private static bool IsDegenerateOrSpeck(Point3 a, Point3 b, Point3 c, Rounding rounding) =>
        Simplex.Triangle(a, b, c).LongestEdge <= ShortEdge * rounding.Slack
        || IsDegenerate(a, b, c, WiderHeight * rounding.Slack);

    /// <summary>
    /// One that cannot go yet may wait for a neighbour, and is tried again once anything has changed.
    /// </summary>
    private void RemoveAll(List<int> found)
    {
        var (waiting, stuck) = (new Queue<int>(found), new HashSet<int>());
        var (left, before) = ((long)MostChanges * found.Count, long.MaxValue);
        while (left < before)
        {
            before = left;
            while (left > 0 && waiting.TryDequeue(out int triangle))
            {
                if (!surface.Has(triangle) || !IsDegenerate(3 * triangle))
                {
                    continue;
                }

                if (TryRemove(triangle))
                {
                    surface.Changed.ForEach(Visit);
                    surface.Changed.Clear();
                    left--;
                }
                else if (stuck.Add(triangle))
                {
                    Visit(triangle);
                }
            }

            (waiting, stuck) = (new(stuck.Order()), []);
        }

        void Visit(int triangle)
        {
            waiting.Enqueue(triangle);
            foreach (
                int across in Enumerable
                    .Range(3 * triangle, 3)
                    .Select(surface.Opposite)
                    .Where(across => across != EdgeTable.NoSide)
            )
            {
                waiting.Enqueue(across / 3);
            }
        }
    }

    private bool TryRemove(int triangle)
    {
        int longest = surface.LongestSide(triangle);
        if (surface.Thinness(triangle) <= Hopeless && IsWallOfPlate(triangle))
        {
            return false;
        }

        var shortSides = Enumerable
            .Range(3 * triangle, 3)
            .Where(side => surface.Length(side) <= ShortEdge * rounding.Slack)
            .OrderBy(surface.Length);
        if (shortSides.Any(side => TryCollapse(side, Next(side)) || TryCollapse(Next(side), side)))
        {
            return true;
        }

        if (surface.Opposite(longest) == EdgeTable.NoSide)
        {
            surface.Remove(triangle);
            return true;
        }

        return TryFlip(longest);
    }

    /// <summary>Whether it lies between two faces that are back to back. Then its height is a real thickness.</summary>
    private bool IsWallOfPlate(int triangle)
    {
        const int MostCompared = 64;
        (Point3 At, Point3 Normal)[] faces =
        [
            .. Enumerable
                .Range(3 * triangle, 3)
                .SelectMany(side => surface.Fan(side, MostCompared) ?? [])
                .Where(spoke => !IsDegenerate(spoke))
                .Select(spoke => (surface.At(spoke), surface.Normal(spoke).Unit())),
        ];
        return faces.Any(one =>
            faces.Any(other =>
                one.Normal.Dot(other.Normal) < -0.9999
                && Math.Abs(one.Normal.Dot(other.At - one.At)) <= ShortEdge * rounding.Slack
            )
        );
    }

    private bool TryCollapse(int from, int to)
    {
        var (fan, target) = (surface.Fan(from)!, surface.At(to));
        if (!surface.CanCollapse(fan, to) || fan.Exists(TurnsOver))
        {
            return false;
        }

        surface.Collapse(fan, surface.Vertex(to));
        return true;

        // One that is degenerate afterwards goes in its turn. One that was so has no normal, and must follow a sound
        // one.
        bool TurnsOver(int spoke)
        {
            Point3 b = surface.At(Next(spoke)),
                c = surface.At(Previous(spoke)),
                normal = (b - target).Cross(c - target);
            return !surface.Contains(spoke, surface.Vertex(to))
                && !IsDegenerateOrSpeck(target, b, c, rounding)
                && (
                    IsDegenerate(spoke)
                        ? fan.Exists(other => Opposes(other, normal.Unit(), -0.9))
                        : Opposes(spoke, normal, 0)
                );
        }

        bool Opposes(int spoke, Point3 normal, double cosine) =>
            !IsDegenerate(spoke) && surface.Normal(spoke).Unit().Dot(normal) <= cosine;
    }

    /// <summary>
    /// Between two degenerate triangles, a shorter edge is progress: it brings a sound neighbour nearer.
    /// </summary>
    private bool TryFlip(int side)
    {
        int across = surface.Opposite(side),
            source = surface.Source(across / 3);
        Point3 a = surface.At(side),
            b = surface.At(across),
            c = surface.At(Previous(side)),
            d = surface.At(Previous(across)),
            normal = surface.Normal(across);
        bool helps = IsDegenerate(across)
            ? (d - c).Length < (b - a).Length
            : Math.Max(Simplex.ThinnessOf(c, a, d), Simplex.ThinnessOf(d, b, c)) < surface.Thinness(side / 3)
                && (a - c).Cross(d - c).Dot(normal) > 0
                && (b - d).Cross(c - d).Dot(normal) > 0;
        if (!helps || !surface.CanFlip(side))
        {
            return false;
        }

        surface.Flip(side);
        surface.Adopt(side / 3, source);
        return true;
    }
}
