namespace AbemCluster.Geometry;

/// <summary>Turns loose elements into a mesh, or says why they are none. Messages count elements from 1.</summary>
internal static class MeshBuilder
{
    /// <summary>Squares and cubes of lengths must stay inside the range of single precision.</summary>
    private const double LargestCoordinate = 1e9,
        SmallestBody = 1e-9;

    /// <summary>A triangle whose height is this small a part of its length has no normal that can be trusted.</summary>
    private const double Flattest = 1e-9;

    public static Mesh Build(LooseMesh given)
    {
        var (positions, givenCorners, dimension) = given;
        Point3[] vertices = [.. positions];
        int[] corners = [.. givenCorners];
        string noun = Noun(dimension);
        CheckNumbers(vertices, corners, dimension);
        if (dimension == 2)
        {
            Curves.Flatten(vertices, corners);
        }
        List<string> repairs = [.. given.Repairs];
        int[] numbers = [.. Enumerable.Range(0, corners.Length / dimension)];
        Report(Welding.WeldEqual(vertices, corners), "Duplicate vertices welded");
        KeepDistinct();
        Report(Welding.CloseCracks(vertices, corners, dimension), "Vertices welded across cracks");
        KeepDistinct();
        Report((givenCorners.Length / dimension) - numbers.Length, $"Repeated or collapsed {noun}s dropped");
        vertices = DropUnusedVertices(vertices, corners);

        var loose = new Mesh(vertices, corners, dimension: dimension);
        CheckSurface(loose, Describe);
        bool[] flipped = Orientation.FindFlipped(loose, Describe);
        Report(flipped.Count(flip => flip), $"{Capital(noun)}s turned over so that normals agree and point outward");
        int[] oriented = [.. Enumerable.Range(0, loose.ElementCount).SelectMany(e => Arranged(loose, e, flipped[e]))];
        return new Mesh(vertices, oriented, dimension: dimension)
        {
            Repairs = repairs,
            Groups = MeshGroup.Inherit(given.Groups, numbers),
        };

        string Describe(int element) =>
            $"{noun} {given.Labels?[numbers[element]] ?? numbers[element] + 1} at {loose.Elements[element].Centroid}";

        void KeepDistinct()
        {
            int[] kept = DistinctElements(corners, dimension);
            (numbers, corners) = (
                [.. kept.Select(index => numbers[index])],
                [.. kept.SelectMany(index => corners[(dimension * index)..(dimension * (index + 1))])]
            );
        }

        void Report(int count, string what)
        {
            if (count > 0)
            {
                repairs.Add($"{what}: {count}.");
            }
        }
    }

    public static void CheckSize(double diameter) =>
        InputException.Unless(
            diameter >= SmallestBody,
            "The mesh is less than 1e-9 across. Are its coordinates in metres?"
        );

    private static string Noun(int dimension) => dimension == 2 ? "segment" : "triangle";

    private static string Capital(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    private static int[] Arranged(Mesh mesh, int element, bool flip) =>
        mesh.Dimension == 3
            ? LongestEdgeFirst(mesh, element, flip)
            : [mesh.Corners(element)[flip ? 1 : 0], mesh.Corners(element)[flip ? 0 : 1]];

    /// <summary>
    /// A triangle's corners, rotated to make its longest edge the refinement edge; the first among equals.
    /// </summary>
    private static int[] LongestEdgeFirst(Mesh mesh, int element, bool flip)
    {
        var triangle = mesh.Elements[element];
        double Length(int side) => (triangle[(side + 1) % 3] - triangle[side]).Length;
        double longest = Math.Max(Length(0), Math.Max(Length(1), Length(2)));
        int first = Enumerable.Range(0, 3).First(side => Length(side) >= (1 - 1e-9) * longest);
        var at = mesh.Corners(element);
        int a = at[first],
            b = at[(first + 1) % 3],
            c = at[(first + 2) % 3];
        return flip ? [b, a, c] : [a, b, c];
    }

    private static void CheckNumbers(Point3[] vertices, int[] corners, int dimension)
    {
        string noun = Noun(dimension);
        if (corners.Length == 0 || corners.Length % dimension != 0)
        {
            throw new InputException(
                corners.Length == 0
                    ? $"The mesh has no {noun}s."
                    : $"The mesh has {corners.Length} corner numbers, which is not "
                        + $"{(dimension == 2 ? "two" : "three")} for each {noun}."
            );
        }

        for (int side = 0; side < corners.Length; side++)
        {
            int vertex = corners[side];
            if (vertex < 0 || vertex >= vertices.Length)
            {
                throw new InputException(
                    $"{Capital(noun)} {(side / dimension) + 1} names vertex {vertex}, but the mesh has "
                        + $"{vertices.Length} vertices."
                );
            }

            if (!(vertices[vertex].Length <= LargestCoordinate))
            {
                throw new InputException(
                    $"{Capital(noun)} {(side / dimension) + 1} has a corner at {vertices[vertex]}; "
                        + "coordinates must be finite "
                        + "and below 1e9."
                );
            }
        }
    }

    private static int[] DistinctElements(int[] corners, int dimension)
    {
        HashSet<(int, int, int)> seen = [];
        int[] kept = [.. Enumerable.Range(0, corners.Length / dimension).Where(IsNew)];
        return kept.Length > 0
            ? kept
            : throw new InputException($"Every {Noun(dimension)} of the mesh has collapsed corners.");

        bool IsNew(int element)
        {
            Span<int> sorted = [-1, -1, -1];
            corners.AsSpan(dimension * element, dimension).CopyTo(sorted);
            sorted.Sort();
            return sorted[0] < sorted[1] && sorted[1] < sorted[2] && seen.Add((sorted[0], sorted[1], sorted[2]));
        }
    }

    private static Point3[] DropUnusedVertices(Point3[] vertices, int[] corners)
    {
        int[] used = [.. corners.Distinct().Order()];
        for (int side = 0; side < corners.Length; side++)
        {
            corners[side] = Array.BinarySearch(used, corners[side]);
        }

        return [.. used.Select(vertex => vertices[vertex])];
    }

    private static void CheckSurface(Mesh mesh, Func<int, string> describe)
    {
        CheckSize(mesh.Diameter);

        if (mesh.Dimension == 2)
        {
            Curves.Check(mesh, describe);
            return;
        }

        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (mesh.Areas[element] <= Flattest * Math.Pow(mesh.Elements[element].Radius, 2))
            {
                throw new InputException(
                    $"The corners of {describe(element)} lie on one line. Remove it by remeshing there."
                );
            }
        }

        if (mesh.Edges.Junction is { } sides)
        {
            string triangles = string.Join(", ", sides.Select(side => describe(side / 3)));
            throw new InputException(
                $"The surface is not a manifold: one edge belongs to {triangles}. "
                    + "Remove inner walls, or separate the bodies."
            );
        }
    }
}
