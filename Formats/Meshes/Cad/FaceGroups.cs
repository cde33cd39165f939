using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>Traces the meshed faces back to those of the file, whose numbers and names they take.</summary>
internal sealed class FaceGroups
{
    /// <summary>How many points of a fused face are looked for on the originals.</summary>
    private const int PointsTraced = 6;

    private readonly FaceSurvey survey;
    private readonly Dictionary<int, FaceLabel?> labels;

    /// <param name="survey">The faces of the model, and of the copies of a STEP file.</param>
    /// <param name="step">Null for other formats.</param>
    public FaceGroups(FaceSurvey survey, StepFaces? step)
    {
        var codes = survey.Originals.ToDictionary(face => face.Number, _ => 0);
        for (int bit = 0; bit < step?.CopyCount; bit++)
        {
            foreach (int number in survey[bit].SelectMany(face => survey.Matching(face)))
            {
                codes[number] |= 1 << bit;
            }
        }

        this.survey = survey;
        labels = codes.ToDictionary(pair => pair.Key, pair => step is null ? new([], false) : step.LabelOf(pair.Value));
    }

    /// <summary>For each face of a mesh, the numbers of the faces of the file that it is a part of.</summary>
    /// <param name="mesh">The mesh of the fused model.</param>
    /// <param name="unfused">A second-order mesh of the file's faces, if fusing changed any.</param>
    public Origin[] Trace(FaceMesh mesh, FaceMesh? unfused)
    {
        var meshed = survey[FaceSurvey.Meshed].DistinctBy(face => face.Number).ToDictionary(face => face.Number);
        var originals = unfused is null ? null : new Originals(unfused);
        return [.. mesh.ElementsOfFace.Select(OriginOf)];

        Origin OriginOf(IGrouping<int, int> part)
        {
            var face = meshed[part.Key];
            int[] numbers = survey.Matching(face, exactly: originals is not null);
            numbers = numbers is [] && originals is not null ? originals.Under(Points([.. part])) : numbers;
            bool boundsSolid = face.BoundsSolid || numbers.Any(number => labels[number] is { BoundsSolid: true });
            return new([.. part], numbers, boundsSolid);
        }

        // The last node lies inside its triangle, unless there are only corners.
        Point3[] Points(int[] elements) =>
            [
                .. elements
                    .Chunk(1 + (elements.Length / PointsTraced))
                    .Select(run => mesh.Triangles[run[0]].Nodes)
                    .SelectMany(nodes => nodes.Length > 3 ? nodes[^1..] : nodes),
            ];
    }

    /// <summary>A group for each name, and then one for each number.</summary>
    public MeshGroup[] Groups(Origin[] origins) =>
        [
            .. from origin in origins
            from name in origin.Numbers.SelectMany(number => labels[number]?.Names ?? []).Distinct()
            group origin by name into named
            select new MeshGroup(named.Key, null, Elements(named)),
            .. from origin in origins
            from number in origin.Numbers
            group origin by number into numbered
            orderby numbered.Key
            select new MeshGroup($"{numbered.Key}", numbered.Key, Elements(numbered)),
        ];

    /// <summary>The names that no part of the surface has.</summary>
    public string[] Hidden(MeshGroup[] groups) =>
        [
            .. labels
                .SelectMany(pair => (pair.Value?.Names ?? []).Append($"{pair.Key}"))
                .Except(groups.Select(group => group.Name)),
        ];

    /// <summary>The faces that may lack a name that the file gives them.</summary>
    public Origin[] Untraced(Origin[] origins) =>
        Array.FindAll(origins, origin => origin.Numbers is [] || origin.Numbers.Any(number => labels[number] is null));

    private static int[] Elements(IEnumerable<Origin> origins) =>
        [.. origins.SelectMany(face => face.Elements).Order()];

    /// <summary>The elements of a meshed face, and the faces of the file that it comes from.</summary>
    public sealed record Origin(IReadOnlyList<int> Elements, int[] Numbers, bool BoundsSolid);

    /// <summary>The file's faces, as curved triangles.</summary>
    private sealed class Originals
    {
        /// <summary>Relative to the model: two faces that are this near to the same points coincide there.</summary>
        private const double Coincident = 1e-9;

        private readonly FaceMesh mesh;
        private readonly ElementMap map;
        private readonly BoxTree tree;
        private readonly double size;

        public Originals(FaceMesh mesh)
        {
            int[] latticeOrder = [0, 3, 1, 5, 4, 2];
            map = new(new(2, 2, [.. mesh.Triangles.SelectMany(own => latticeOrder.Select(node => own.Nodes[node]))]));
            var whole = Box.Around(mesh.Vertices);
            (this.mesh, size) = (mesh, whole.Diagonal);
            tree = new(mesh.Count, element => mesh[element].Bounds.Widened(mesh[element].Radius), whole.Widened(size));
        }

        /// <summary>The faces from which the farthest of some points is least far.</summary>
        public int[] Under(Point3[] points)
        {
            var candidates = (
                from point in points.Index()
                from element in tree.Find(Box.Around(point.Item), [])
                let distance = map.Distance(mesh[element] with { FirstCorner = 3 * element }, point.Item)
                group distance by (mesh.Triangles[element].Face, point.Index) into distances
                group distances.Min() by distances.Key.Face into face
                where face.Count() == points.Length
                select (Number: face.Key, Distance: face.Max())
            ).ToList();
            double reach = candidates.Select(face => face.Distance).DefaultIfEmpty().Min() + (Coincident * size);
            return [.. candidates.Where(face => face.Distance <= reach).Select(face => face.Number).Order()];
        }
    }
}
