using System.Collections.Concurrent;
using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>The regions on the two sides of a body's surface. A sheet has the same on both.</summary>
internal readonly record struct BodyRegions(int Outside, int Inside)
{
    /// <summary>
    /// The fluid in which a wall's or a sheet's condition holds. A sheet in a solid takes the medium.
    /// </summary>
    public int Facing => Outside != Regions.Solid ? Outside : Math.Max(Inside, Regions.Medium);
}

/// <summary>
/// The volumes into which a problem's closed bodies divide space. A wall has a fluid on one side and a solid on the
/// other, so a hollow in a solid holds the medium. Each body of another fluid is a region with a number of its own.
/// </summary>
internal sealed class Regions
{
    public const int Solid = -1,
        Medium = 0;

    private readonly Mesh mesh;
    private readonly int outermost;
    private readonly List<Fluid> fluids;

    /// <summary>The closed bodies, each after those around it.</summary>
    private readonly int[] nested;
    private readonly ConcurrentDictionary<Point3, int> ofSources = [];

    /// <exception cref="InputException">A fluid does not fill a closed body, or lies in a solid.</exception>
    public Regions(ScatteringProblem problem)
    {
        (mesh, outermost, fluids) = (problem.Mesh, problem.Side == Side.Exterior ? Medium : Solid, [problem.Fluid]);
        var enclosing = Body.Enclosing(mesh);
        int[] order = [.. Enumerable.Range(0, enclosing.Length).OrderBy(body => enclosing[body].Count)];
        (OfBodies, AreShells) = (new BodyRegions[order.Length], new bool[order.Length]);
        nested = Array.FindAll(order, body => mesh.Bodies[body].IsClosed);
        foreach (int body in order)
        {
            int outside = enclosing[body] is []
                ? outermost
                : OfBodies[enclosing[body].MaxBy(other => enclosing[other].Count)].Inside;
            OfBodies[body] = new(outside, Inside(problem, body, outside));
        }
    }

    /// <summary>The fluid of each region, the medium first.</summary>
    public IReadOnlyList<Fluid> Fluids => fluids;

    public BodyRegions[] OfBodies { get; }

    /// <summary>For each body, whether it is closed but thin, since a part of it lets sound through.</summary>
    public bool[] AreShells { get; }

    public BodyRegions[] OfElements => field ??= Array.ConvertAll(Body.OfElements(mesh), body => OfBodies[body]);

    /// <summary>
    /// The region of each point. One within a reach of a surface is in its fluid, and the ground is solid.
    /// </summary>
    public int[] At(Point3[] points, double reach = 0)
    {
        return [.. points.Zip(Innermost(points, reach), Region)];

        int Region(Point3 point, (BodyRegions Around, bool Touches) place) =>
            !mesh.Mirrors.Ground.HaveInFront(point, reach) ? Solid
            : place.Touches ? place.Around.Facing
            : place.Around.Inside;
    }

    /// <summary>
    /// The same, but a point in a solid body gets the fluid around that, whose field goes on there as 0.
    /// </summary>
    public int[] Around(Point3[] points) =>
        Array.ConvertAll(Innermost(points, 0), place =>
            place.Around.Inside == Solid ? place.Around.Facing : place.Around.Inside
        );

    public int OfSource(Point3 position) => ofSources.GetOrAdd(position, point => Around([point])[0]);

    private static SurfaceCondition[] ConditionsOn(ScatteringProblem problem, Body body) =>
        problem.ConditionsInUse.Any(condition => condition.Transmits)
            ?
            [
                .. body
                    .Elements.Select(element => problem.Parts.OfElement[element])
                    .Distinct()
                    .Select(part => problem.Parts.Conditions[part]),
            ]
            : [];

    private int Inside(ScatteringProblem problem, int number, int outside)
    {
        var body = mesh.Bodies[number];
        var conditions = ConditionsOn(problem, body);
        if (Array.Find(conditions, condition => condition.Kind == ConditionKind.Fluid) is not { Inside: { } fluid })
        {
            AreShells[number] = body.IsClosed && conditions.Any(condition => condition.Transmits);
            return !body.IsClosed || AreShells[number] ? outside
                : outside == Solid ? Medium
                : Solid;
        }

        string? fault =
            !body.IsClosed ? "is open, so it holds no fluid. Close it, or give it a condition of its own."
            : conditions.Any(condition => condition.Inside != fluid)
                ? "is partly that of a fluid body, and partly of another kind. A fluid needs a whole closed surface."
            : outside == Solid
                ? "holds a fluid, but lies in a solid body or outside the room, where no sound reaches it."
            : body
                .Elements.SelectMany(mesh.Edges.SidesOf)
                .Any(side => mesh.Edges.IsSeam(side) && !mesh.Edges.OnMirrors.Contains(side))
                ? "holds a fluid, and a sheet ends on it. Sheets may end only on walls and on each other."
            : null;
        if (fault is not null)
        {
            throw new InputException($"The surface at {mesh.Place(body.Sample(mesh))} {fault}");
        }

        if (fluid with { ReferencePressure = 0 } != fluids[outside] with { ReferencePressure = 0 })
        {
            fluids.Add(fluid);
            return fluids.Count - 1;
        }

        return outside;
    }

    private (BodyRegions Around, bool Touches)[] Innermost(Point3[] points, double reach)
    {
        var places = new (BodyRegions Around, bool Touches)[points.Length];
        Array.Fill(places, (new(outermost, outermost), false));
        points = Array.ConvertAll(points, mesh.Mirrors.Fold);
        foreach (int number in nested)
        {
            var (body, interior) = (mesh.Bodies[number], default(Interior));
            var bounds = body.BoundsOfWhole(mesh).Widened(reach);
            foreach (
                var (index, point) in points
                    .Index()
                    .Where(point => !places[point.Index].Touches && bounds.Contains(point.Item))
            )
            {
                interior ??= Interior.Of(body, mesh);
                bool touches = reach > 0 && interior.IsOnSurface(point, reach);
                places[index] = touches || interior.Winding(point) > 0 ? (OfBodies[number], touches) : places[index];
            }
        }

        return places;
    }
}
