using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Refuses surfaces that cross, and faces of solids that lie on each other. Where surfaces only touch, or a sheet lies
/// on something, the equations still have a solution, and there is a warning.
/// </summary>
internal sealed class Intersections
{
    private readonly Draft draft;
    private readonly Rounding rounding;
    private readonly ElementMap map;
    private readonly List<Body> bodies;
    private readonly int[] bodyOf;

    /// <summary>For a triangle and a body that it touches, a triangle of that body.</summary>
    private readonly Dictionary<(int Element, int Body), int> contacts = [];
    private readonly Dictionary<Meeting, (int One, int Other)> examples = [];

    private Intersections(Draft draft, ElementMap map, Rounding rounding)
    {
        (this.draft, this.map, this.rounding, bodies) = (draft, map, rounding, draft.Bodies);
        bodyOf = Body.OfElements(bodies);
    }

    /// <summary>Returns the warnings. The triangles must be oriented.</summary>
    public static string[] Check(Draft draft, ElementMap map, Rounding rounding)
    {
        var search = new Intersections(draft, map, rounding);
        new BoxTree(draft.Count, search.Bounds, rounding.Bounds).ForEachPair(search.Compare);
        if (map.IsFlat)
        {
            search.CheckContacts();
        }

        return
        [
            .. search
                .examples.OrderBy(example => example.Key)
                .Select(example => search.Warning(example.Key, example.Value)),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Box Bounds(int element) =>
        (
            map.IsFlat
                ? Box.Around(draft.At(3 * element), draft.At((3 * element) + 1), draft.At((3 * element) + 2))
                : map.Bounds(draft.Numbered(element))
        ).Widened(rounding.Slack / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare(int one, int other)
    {
        ReadOnlySpan<int> a = draft.Corners.AsSpan(3 * one, 3),
            b = draft.Corners.AsSpan(3 * other, 3);
        bool adjacent = false,
            sameBody = bodyOf[one] == bodyOf[other];
        foreach (int vertex in a)
        {
            adjacent |= (vertex == b[0]) | (vertex == b[1]) | (vertex == b[2]);
        }

        var at = draft.Vertices;
        var meeting = map.IsFlat
            ? new TrianglePair([at[a[0]], at[a[1]], at[a[2]]], [at[b[0]], at[b[1]], at[b[2]]]).Meet(
                rounding,
                adjacent,
                sameBody
            )
            : MeetCurved(one, other, adjacent, sameBody);
        if (meeting != Meeting.None)
        {
            Judge(meeting, Math.Min(one, other), Math.Max(one, other));
        }
    }

    private Meeting MeetCurved(int one, int other, bool adjacent, bool sameBody) =>
        new CurvedPair(map, rounding.Slack, (a, b, neighbours) =>
            new TrianglePair([a.A, a.B, a.C], [b.A, b.B, b.C]).Meet(rounding, neighbours, sameBody)
        ).Meet(draft.Numbered(one), draft.Numbered(other), adjacent);

    private void Judge(Meeting meeting, int one, int other)
    {
        if (meeting == Meeting.Cross)
        {
            throw Crossing(one, other);
        }

        if (meeting == Meeting.Overlap && bodyOf[one] == bodyOf[other])
        {
            throw new InputException(
                $"The surface is folded onto itself: {Pair(one, "overlaps", other)}. Remove one layer, or "
                    + "give the part a thickness."
            );
        }

        if (meeting == Meeting.Overlap && bodies[bodyOf[one]].IsClosed && bodies[bodyOf[other]].IsClosed)
        {
            throw new InputException(
                $"Two bodies share part of a face: {Pair(one, "overlaps", other)}. Unite them, or leave a gap."
            );
        }

        examples.TryAdd(meeting, (one, other));
        contacts.TryAdd((one, bodyOf[other]), other);
        contacts.TryAdd((other, bodyOf[one]), one);
    }

    /// <summary>
    /// Surfaces can cross along edges of the mesh, where their triangles only touch. Then some of those triangles are
    /// inside the other body and some outside; or, if it is their own, the space before one is not empty.
    /// </summary>
    private void CheckContacts()
    {
        foreach (
            var touching in contacts
                .Where(contact => bodies[contact.Key.Body].IsClosed)
                .GroupBy(contact => contact.Key.Body)
        )
        {
            var interior = new Interior(bodies[touching.Key], element => draft[element]);
            Dictionary<int, bool> isInside = new() { [touching.Key] = false };
            foreach (var ((element, body), other) in touching)
            {
                Point3 point =
                    draft[element].Centroid
                    + ((bodyOf[element] == body ? 4 * rounding.Slack : 0) * draft[element].AreaVector.Unit());
                bool inside = interior.Winding(point) != 0;
                if (
                    !interior.IsOnSurface(point, 2 * rounding.Slack)
                    && !isInside.TryAdd(bodyOf[element], inside)
                    && isInside[bodyOf[element]] != inside
                )
                {
                    throw Crossing(element, other);
                }
            }
        }
    }

    private InputException Crossing(int one, int other) =>
        new(
            bodyOf[one] == bodyOf[other]
                ? $"The surface intersects itself: {Pair(one, "crosses", other)}. Remesh there."
                : $"Two bodies intersect: {Pair(one, "crosses", other)}. Unite them, or move them apart."
        );

    private string Warning(Meeting meeting, (int One, int Other) pair) =>
        meeting == Meeting.Overlap
            ? $"A sheet lies on another surface: {Pair(pair.One, "overlaps", pair.Other)}. The run may be "
                + "slow or fail to converge there. Cut the covered part out if you can."
            : $"Surfaces touch without being joined: {Pair(pair.One, "meets", pair.Other)}. They are solved "
                + "as separate, so sound can leak through the seam of hard ones.";

    private string Pair(int one, string verb, int other) => $"{draft.Describe(one)} {verb} {draft.Describe(other)}";
}
