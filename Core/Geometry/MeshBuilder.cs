using AbemCluster.Geometry.Repair;

namespace AbemCluster.Geometry;

/// <summary>
/// Turns loose elements into a mesh, or says why they are none. Messages give the file's element numbers and
/// positions. A sound mesh keeps the order of its elements and vertices.
/// </summary>
internal static class MeshBuilder
{
    /// <summary>Squares and cubes of lengths must stay inside the range of single precision.</summary>
    private const double LargestCoordinate = 1e9,
        SmallestBody = 1e-9;

    private const int MostRounds = 8;

    public static Mesh Build(LooseMesh given, SliverTreatment slivers = SliverTreatment.Improve)
    {
        try
        {
            return Mend(given, slivers);
        }
        catch (InputException fault) when (given.IsFlattened)
        {
            throw new InputException(
                $"{fault.Message} The curved elements were made flat, which may be the cause. The surface auto keeps "
                    + "them curved.",
                fault
            );
        }
    }

    public static void CheckSize(double diameter) =>
        InputException.Unless(
            diameter >= SmallestBody,
            "The mesh is less than 1e-9 across. Are its coordinates in metres?"
        );

    private static Mesh Mend(LooseMesh given, SliverTreatment slivers)
    {
        CheckNumbers(new(given));
        var draft = Welding.WeldEqual(new(given.Dimension == 2 ? Curves.Flatten(given) : given));
        CheckSize(Box.Around(draft.Vertices).Diagonal);
        var rounding = new Rounding(draft);
        draft = draft.Atlas is { } atlas && !Charts.AnyBends(atlas, rounding) ? draft.WithoutAtlas() : draft;
        draft = Cracks.Close(draft, rounding);
        Charts.CheckRepeats(draft);
        if (draft.Dimension == 2)
        {
            Curves.CheckBranches(draft);
            draft = Orientation.TurnOutward(draft);
            var curve = Charts.Fit(draft, rounding).Map;
            Curves.CheckCrossings(draft, curve);
            return Finish(draft, curve, [], null);
        }

        draft = Degenerates.Remove(Orientation.TurnOutward(Pinches.Split(Manifold(draft, rounding))), rounding);
        if (draft.Atlas is not null)
        {
            // Charts follow the order of the corners, so that is settled first. Slivers stay, as flips would move the
            // surface.
            draft = draft.Rearranged(draft.Vertices, Orientation.LongestEdgesFirst(draft));
            var (map, closed) = Charts.Fit(draft, rounding);
            draft = draft.Noting("Edges bent to meet a curved neighbour", closed);
            return Finish(draft, map, Intersections.Check(draft, map, rounding), null);
        }

        string[] contacts = Intersections.Check(draft, ElementMap.Flat, rounding);
        var (better, improvement) =
            slivers == SliverTreatment.Keep || draft.Edges.Seams.Count > 0
                ? (draft, null)
                : Slivers.Improve(draft, rounding);
        return Finish(better, ElementMap.Flat, contacts, improvement, improvement is null ? null : draft);
    }

    private static void CheckNumbers(Draft draft)
    {
        var (vertices, corners, dimension) = (draft.Vertices, draft.Corners, draft.Dimension);
        InputException.Unless(corners.Length > 0, $"The mesh has no {draft.Noun}s.");
        InputException.Unless(
            corners.Length % dimension == 0,
            $"The mesh has {corners.Length} corner numbers, which is not "
                + $"{(dimension == 2 ? "two" : "three")} for each {draft.Noun}."
        );
        for (int side = 0; side < corners.Length; side++)
        {
            int vertex = corners[side];
            if (vertex < 0 || vertex >= vertices.Length)
            {
                throw Fault(side, $"names vertex {vertex}, but the mesh has {vertices.Length} vertices.");
            }

            if (!(vertices[vertex].Dot(vertices[vertex]) <= LargestCoordinate * LargestCoordinate))
            {
                throw Fault(side, $"has a corner at {vertices[vertex]}; coordinates must be finite and below 1e9.");
            }
        }

        InputException Fault(int side, string cause) =>
            new($"{draft.CapitalNoun} {draft.Label(side / dimension)} {cause}");
    }

    private static Draft Manifold(Draft draft, Rounding rounding)
    {
        // Closing the gaps can put another degenerate triangle on a junction.
        for (
            int round = 0;
            round < MostRounds
                && draft.Edges.Seams.Count > 0
                && Degenerates.DropAtJunctions(draft, rounding) is var rest
                && rest != draft;
            round++
        )
        {
            draft = Cracks.Close(rest, rounding);
        }

        return draft.Edges.Junction is not { } sides
            ? draft
            : throw new InputException(
                $"The surface is not a manifold: the edge from {draft.Place(draft.At(sides[0]))} to "
                    + $"{draft.Place(draft.At(draft.Edges.End(sides[0])))} belongs to "
                    + $"{string.Join(", ", sides.Select(side => draft.Describe(side / 3)))}. "
                    + "Remove inner walls, or separate the bodies."
            );
    }

    private static Mesh Finish(Draft draft, ElementMap map, string[] contacts, string? improvement, Draft? given = null)
    {
        List<string> repairs = [.. draft.Repairs, .. improvement is null ? [] : new[] { improvement }],
            warnings = [.. contacts];
        var mesh = new Mesh([.. draft.Vertices], Orientation.LongestEdgesFirst(draft), dimension: draft.Dimension)
        {
            Map = map,
            GivenFacets = given is null ? null : new(given.Vertices, given.Corners),
            IsFlattened = draft.IsFlattened,
            Repairs = repairs,
            Warnings = warnings,
            Groups = MeshGroup.Inherit(draft.GivenGroups, draft.Sources),
            EmptyGroups = draft.EmptyGroups,
        };
        repairs.AddRange(draft.Bodies.Count > 1 ? Nesting(mesh, draft) : []);
        warnings.AddRange(draft.Bodies.TrueForAll(body => body.IsClosed) ? [] : Hole.Warnings(mesh));
        warnings.AddRange(Seams(draft));
        return mesh;
    }

    private static IEnumerable<string> Nesting(Mesh mesh, Draft draft)
    {
        Body[] nested =
        [
            .. mesh
                .Bodies.Zip(Body.Depths(mesh))
                .Where(entry => entry is ({ IsClosed: true }, > 0))
                .Select(entry => entry.First),
        ];
        if (nested.Length > 0)
        {
            yield return $"Shells recognised as lying inside another: {nested.Length}, the first with "
                + $"{draft.Describe(nested[0].Elements[0])}.";
        }
    }

    private static IEnumerable<string> Seams(Draft draft)
    {
        if (draft.Edges.Seams.FirstOrDefault() is [var side, ..])
        {
            yield return $"Thin sheets end on a body or on each other at {draft.Edges.Seams.Count} "
                + $"{(draft.Dimension == 2 ? "vertices" : "edges")}, the first at {draft.Place(draft.At(side))}. They "
                + "are solved as joined. If they are stray elements, remove them.";
        }
    }
}
