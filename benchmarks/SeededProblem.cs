using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Benchmarks;

/// <summary>
/// A problem with a known answer, drawn from a seed. Seeds take each kind in turn, in 2D and then in 3D.
/// </summary>
internal abstract class SeededProblem
{
    protected const BoundaryCondition Hard = BoundaryCondition.Hard;

    protected static readonly SurfaceCondition Rigid = new(ConditionKind.Hard);

    protected SeededProblem(int seed, int kinds)
    {
        // The first numbers of neighbouring seeds are alike, so the seed is scrambled.
        Random = new(unchecked((int)((ulong)(seed + 1) * (ulong)(seed + 7) * 0x9E3779B97F4A7C15 >> 32)));
        Dimension = 2 + (seed / kinds % 2);
        Tolerance = OneOf(3e-2, 1e-2, 3e-3, 1e-3);
    }

    public string Name { get; protected set; } = "";

    public int Dimension { get; }

    public double Tolerance { get; }

    public KnownProblem Known { get; protected init; } = null!;

    protected Random Random { get; }

    protected BoundaryCondition AnyCondition => OneOf(BoundaryCondition.Soft, Hard, Hard);

    protected double AnyAngle => Between(0, 2 * Math.PI);

    protected Complex AnyImpedance =>
        Complex.FromPolarCoordinates(Fluid.Air.Impedance * Around(0.3, 10), Between(-1.2, 1.2));

    public static SeededProblem Of(int seed) =>
        seed >= SceneGenerator.FirstSeed ? new SceneGenerator(seed) : new ProblemGenerator(seed);

    /// <summary>
    /// Near the k at which a channel holds so many half waves. Its open ends lengthen it by a few widths.
    /// </summary>
    protected double Resonance(double halfWaves, double length, double width) =>
        halfWaves * Math.PI / (length + (width * Between(0, 5)));

    protected Point3 AnyDirection() => Sized(Between(-1, 1), Between(-1, 1), Between(-1, 1)).Unit();

    protected Point3 Sized(double x, double y, double z) => new(x, y, Dimension == 3 ? z : 0);

    protected double Between(double low, double high) => low + ((high - low) * Random.NextDouble());

    /// <summary>Evenly in the logarithm.</summary>
    protected double Around(double low, double high) => Math.Exp(Between(Math.Log(low), Math.Log(high)));

    protected T OneOf<T>(params T[] choices) => choices[Random.Next(choices.Length)];
}
