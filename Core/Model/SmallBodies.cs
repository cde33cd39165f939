using AbemCluster.Equations;
using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>
/// Finds the hard closed bodies that are so small against the wavelength that the constant part of their density needs
/// <see cref="FreeConstants"/>.
/// </summary>
internal static class SmallBodies
{
    /// <summary>The k times size below which the errors of the stored matrix would hide a body's constant.</summary>
    public const double Tiny = 1e-3;

    /// <summary>
    /// The k times size below which a density is so nearly constant that rounding in the matrix product loses the rest
    /// of it.
    /// </summary>
    public const double Small = 0.1;

    /// <summary>
    /// The most bodies for which the limit is <see cref="Small"/>. Each costs a few vectors and products, so with more
    /// bodies the limit is <see cref="Tiny"/>.
    /// </summary>
    private const int Few = 16;

    /// <summary>Whether the first-kind and the direct equation can treat the constants of such bodies.</summary>
    public static bool AreSolvedApart(ScatteringProblem problem) =>
        !problem.Mesh.Scene.IsIndivisible && !problem.Wave.IsLossy;

    public static Body[] Of(ScatteringProblem problem)
    {
        var phases = Phases(problem);
        double limit =
            problem.Equation == Equation.FirstKind && phases.Count(entry => entry.Phase < Small) <= Few ? Small : Tiny;
        return [.. from entry in phases where entry.Phase < limit select entry.Body];
    }

    /// <summary>
    /// Whether a body far smaller than the others can have a field that counts: inside it, or from a source beside it.
    /// </summary>
    public static bool EachCounts(ScatteringProblem problem) => problem.Side == Side.Interior || problem.Sources.Any();

    public static double Phase(ScatteringProblem problem, Body body) =>
        Math.Abs(problem.Wavenumber) * body.BoundsOfWhole(problem.Mesh).Diagonal;

    /// <summary>
    /// Each hard closed body with its side and its phase, |k| times its size. Unless <see cref="EachCounts"/> holds,
    /// all get the phase of the largest.
    /// </summary>
    public static (Body Body, int Side, double Phase)[] Phases(ScatteringProblem problem)
    {
        (Body Body, int Side, double Phase)[] own =
        [
            .. from entry in problem.Mesh.Bodies.Index()
            where entry.Item.IsClosed && problem.Condition == BoundaryCondition.Hard && problem.Conditions.Count == 0
            select (entry.Item, problem.BodySides[entry.Index], Phase(problem, entry.Item)),
        ];
        double least = EachCounts(problem) || own is [] ? 0 : own.Max(entry => entry.Phase);
        return Array.ConvertAll(own, entry => entry with { Phase = Math.Max(least, entry.Phase) });
    }
}
