using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Integration.Flat;

/// <summary>
/// Sums a <see cref="DuffyPlan"/> for any shapes on flat elements, and for normal derivatives. There
/// x - y = t (x' - y') whatever z is. So for each t, the moments are first taken with the shape functions at the base
/// points x' and y'. Moving those to (1 - t) z + t x' maps polynomials to polynomials, so that and the mean over z are
/// done once, and not for each piece.
/// </summary>
/// <param name="settings">The integrals wanted.</param>
/// <param name="mostPieces">Without a fallback, a pair that needs more is refused.</param>
/// <param name="fallback">Singularity subtraction, which takes over a pair where it is cheaper.</param>
internal sealed class PolynomialDuffy<TKernel, TLanes>(
    IntegralSettings settings,
    double mostPieces,
    IPairIntegrator? fallback = null
) : IPairIntegrator
    where TKernel : struct, IKernel
    where TLanes : struct, ILanes<TLanes, double>
{
    /// <summary>Heights this small, relative to the pair, are the rounding of a common plane.</summary>
    private const double Coplanar = 1e-14;

    private readonly DuffyPlan plan = new(
        settings,
        ElementMap.Flat,
        FlatIntegrators.IsLowestOrder(settings) ? DuffyPlan.SmallRules : DuffyPlan.LargeRules
    );
    private readonly PolynomialCells<TKernel, TLanes> cells = new(settings);
    private readonly Complex[] result = new Complex[settings.MomentCount];
    private Complex[] atBases = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial)
    {
        Array.Clear(result);
        Point3 normal = settings.Derivative switch
        {
            NormalDerivative.AtTest => test.AreaVector.Unit(),
            NormalDerivative.AtTrial => -trial.AreaVector.Unit(),
            _ => default,
        };
        if (normal != default && AreCoplanar(test, trial))
        {
            return result;
        }

        var shared = new SharedCorners(test, trial);
        double budget = fallback is null ? mostPieces : SingularitySubtraction.BreakEven(settings, test, trial);
        if (!plan.TryMake(test, trial, shared, budget))
        {
            return fallback is not null ? fallback.Integrate(test, trial) : throw DuffyPlan.Refusal(test);
        }

        (double Node, double Weight)[] radial =
            shared.Count == 0
                ? RadialRules.NoCone
                : RadialRules.For(
                    settings,
                    shared.Count,
                    test.Dimension + trial.Dimension - shared.Count,
                    test.Span(trial)
                );
        int count = result.Length;
        atBases = atBases.Length < radial.Length * count ? new Complex[2 * radial.Length * count] : atBases;
        Array.Clear(atBases, 0, radial.Length * count);
        foreach (ref readonly var piece in plan.Pieces)
        {
            WorkerPool.ThrowIfCancelled();
            cells.Place(piece, normal);
            double measure = DuffyPlan.Measure(test, trial, shared, piece);
            for (int i = 0; i < radial.Length; i++)
            {
                cells.Add(radial[i].Node, measure * radial[i].Weight, atBases.AsSpan(i * count, count));
            }
        }

        if (shared.Count == 0)
        {
            return atBases.AsSpan(0, count);
        }

        foreach (
            var (node, weight) in Rules.OfDegree(shared.Count - 1, settings.Test.Degree + settings.Trial.Degree).Points
        )
        {
            var (onTest, onTrial) = shared.At(node);
            for (int i = 0; i < radial.Length; i++)
            {
                AddShrunk(atBases.AsSpan(i * count, count), radial[i].Node, onTest, onTrial, weight);
            }
        }

        return result;
    }

    private static bool AreCoplanar(in Simplex test, in Simplex trial)
    {
        Point3 normal = trial.AreaVector.Unit();
        double limit = Coplanar * test.Span(trial);
        return Math.Abs(normal.Dot(test.A - trial.A)) <= limit
            && Math.Abs(normal.Dot(test.B - trial.A)) <= limit
            && Math.Abs(normal.Dot(test.C - trial.A)) <= limit;
    }

    private static void Shrink(Shape shape, double t, Point3 apex, Span<double> matrix)
    {
        apex = (1 - t) * apex;
        shape.Restrict([apex + new Point3(t, 0, 0), apex + new Point3(0, t, 0), apex + new Point3(0, 0, t)], matrix);
    }

    /// <summary>
    /// result += weight X^T M Y, where X and Y restrict to the simplices shrunk by t towards an apex.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddShrunk(ReadOnlySpan<Complex> moments, double t, Point3 testApex, Point3 trialApex, double weight)
    {
        int rows = settings.Test.Count,
            columns = settings.Trial.Count;
        Span<double> x = stackalloc double[rows * rows],
            y = stackalloc double[columns * columns];
        Shrink(settings.Test, t, testApex, x);
        Shrink(settings.Trial, t, trialApex, y);
        var terms = MemoryMarshal.Cast<Complex, Vector128<double>>(moments);
        var sums = MemoryMarshal.Cast<Complex, Vector128<double>>(result.AsSpan());
        for (int a = 0; a < rows; a++)
        {
            for (int j = 0; j < columns; j++)
            {
                var sum = Vector128<double>.Zero;
                for (int b = 0; b < columns; b++)
                {
                    sum += y[(b * columns) + j] * terms[(a * columns) + b];
                }

                sum *= weight;
                for (int i = 0; i < rows; i++)
                {
                    sums[(i * columns) + j] += x[(a * rows) + i] * sum;
                }
            }
        }
    }
}
