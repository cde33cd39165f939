using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>
/// Chooses the equation for <see cref="Equation.Auto"/>. The first-kind equation is cheaper, but fails at the interior
/// resonances of a solid body. So it is chosen when k is well below a lower bound for the first resonance.
/// </summary>
internal static class EquationChoice
{
    /// <summary>The first-kind equation is chosen while |k| is below this fraction of the bound.</summary>
    private const double Margin = 0.75;

    /// <summary>The first zero of J0, which is the unit disc's first Dirichlet wavenumber.</summary>
    private const double BesselZero = 2.4048;

    public static Equation For(ScatteringProblem problem) =>
        problem.Conditions.Count == 0
        && NeedForCombined(problem) is null
        && (problem.Wave.IsLogarithmic || Resonating(problem) is null)
            ? Equation.FirstKind
            : Equation.Combined;

    /// <summary>
    /// What no other equation takes in this problem, apart from its conditions; null if there is nothing.
    /// </summary>
    public static string? NeedForCombined(ScatteringProblem problem) =>
        problem.Mesh is { Mirrors.Exist: true } mesh
        && mesh.Bodies.Exists(body => mesh.Mirrors.HoldingElement(mesh, body.Elements[0]) != 0)
            ? "surfaces that lie in a plane"
        : !SmallBodies.AreSolvedApart(problem)
        && SmallBodies.Phases(problem).Any(body => body.Phase < SmallBodies.Small)
            ? "a hard body this small for the wave together with planes, joined sheets or loss"
        : null;

    /// <summary>A solid body that may resonate near this k, if there is one.</summary>
    public static Body? Resonating(ScatteringProblem problem) =>
        problem
            .Mesh.Bodies.Where((body, index) => body.IsClosed && problem.BodySides[index] > 0)
            .FirstOrDefault(body => Math.Abs(problem.Wavenumber) >= Margin * FirstResonance(problem, body));

    /// <summary>A body that planes close has some of the resonances of the whole.</summary>
    private static double FirstResonance(ScatteringProblem problem, Body body)
    {
        var (whole, mesh) = body.Whole(problem.Mesh);
        return problem.Condition == BoundaryCondition.Soft ? FirstDirichlet(mesh, whole)
            : problem.Sources.Any(source => body.Encloses(problem.Mesh, source.Position)) ? 0
            : FirstNeumann(mesh, whole);
    }

    /// <summary>
    /// A lower bound for a body's first Dirichlet wavenumber: the larger of the values for the ball of equal volume
    /// (Faber and Krahn) and for the bounding box.
    /// </summary>
    private static double FirstDirichlet(Mesh mesh, Body body)
    {
        double volume = Math.Abs(body.Volume(mesh));
        var size = body.Bounds(mesh).Size;
        return Math.Max(
            mesh.Dimension == 2
                ? BesselZero * Math.Sqrt(Math.PI / volume)
                : Math.PI * Math.Cbrt(4 * Math.PI / (3 * volume)),
            Math.PI * Math.Sqrt(Enumerable.Range(0, mesh.Dimension).Sum(axis => 1 / (size[axis] * size[axis])))
        );
    }

    /// <summary>
    /// A lower bound for a body's first Neumann wavenumber: pi / diameter if it is convex (Payne and Weinberger). Other
    /// bodies have no bound, since a neck lowers the wavenumber without limit. For them k times size is held below
    /// <see cref="SmallBodies.Small"/>, which only a neck a hundredth of the body wide undercuts. The eigenvalue 0
    /// counts only with a source inside.
    /// </summary>
    private static double FirstNeumann(Mesh mesh, Body body) =>
        (IsConvex(mesh, body) ? Math.PI : SmallBodies.Small / Margin) / body.Bounds(mesh).Diagonal;

    /// <summary>Whether the elements on each edge lie behind each other's tangent planes.</summary>
    private static bool IsConvex(Mesh mesh, Body body) =>
        body
            .Elements.SelectMany(mesh.Edges.SidesOf)
            .All(side =>
            {
                if (mesh.Edges.Opposite(side) == EdgeTable.NoSide)
                {
                    return false;
                }

                var (element, neighbour) = (
                    mesh.Edges.ElementOf(side),
                    mesh.Edges.ElementOf(mesh.Edges.Opposite(side))
                );
                if (!mesh.IsCurved)
                {
                    return IsBehind(mesh.Centre(element), neighbour);
                }

                Point3 from = Point3.Axis(side % mesh.Dimension),
                    to = mesh.Dimension == 2 ? from : Point3.Axis((side + 1) % 3);
                var middle = mesh.At(element, 0.5 * (from + to));
                return IsBehind(middle, element) && IsBehind(middle, neighbour);

                bool IsBehind(SurfacePoint point, int other) =>
                    mesh.Centre(other).Position - point.Position is var way
                    && point.Normal.Dot(way) <= 1e-4 * way.Length;
            });
}
