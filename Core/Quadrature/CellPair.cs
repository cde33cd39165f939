using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>A product rule on one pair of cells, vectorised over its points, in double precision.</summary>
internal sealed unsafe class CellPair<TKernel, TLanes>(IntegralSettings settings)
    where TKernel : struct, IKernel
    where TLanes : struct, ILanes<TLanes, double>
{
    private readonly int testCount = settings.Test.Count, trialCount = settings.Trial.Count;

    /// <summary>Three columns: distances, then the kernel's real and imaginary parts.</summary>
    private double[] columns = [];
    private double[] weights = [];
    private int length;

    /// <summary>Computes the distances, which then serve every call of <see cref="Means"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(in Simplex test, in Simplex trial, Rule testRule, Rule trialRule)
    {
        var rule = ProductRule.Of(testRule, trialRule, settings.Test, settings.Trial);
        (weights, length) = (rule.Weights, rule.Length);
        if (columns.Length < 3 * length)
        {
            columns = new double[3 * length];
        }

        Point3 start = test.A - trial.A, e1 = test.B - test.A, e2 = test.C - test.A, f1 = trial.A - trial.B, f2 = trial.A - trial.C;
        fixed (double* nodes = rule.Nodes, distances = columns)
        {
            for (int p = 0, n = length; p < n; p += TLanes.Count)
            {
                TLanes a1 = TLanes.Load(nodes + p), a2 = TLanes.Load(nodes + n + p);
                TLanes b1 = TLanes.Load(nodes + (2 * n) + p), b2 = TLanes.Load(nodes + (3 * n) + p);
                var x = Step(Step(TLanes.Broadcast(start.X), a1, e1.X, a2, e2.X), b1, f1.X, b2, f2.X);
                var y = Step(Step(TLanes.Broadcast(start.Y), a1, e1.Y, a2, e2.Y), b1, f1.Y, b2, f2.Y);
                var z = Step(Step(TLanes.Broadcast(start.Z), a1, e1.Z, a2, e2.Z), b1, f1.Z, b2, f2.Z);
                TLanes.Store(TLanes.Sqrt(TLanes.MultiplyAdd(x, x, TLanes.MultiplyAdd(y, y, z * z))), distances + p);
            }
        }
    }

    /// <summary>weight times the moments of kernel(shrink r), for the cells' own shape functions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Means(double shrink, double weight, ref PairMoments means)
    {
        int n = length;
        fixed (double* distances = columns, table = weights)
        {
            double* real = distances + n, imaginary = real + n;
            TLanes scale = TLanes.Broadcast(shrink), factor = TLanes.Broadcast(weight * TKernel.Factor);
            var rate = TLanes.Broadcast(settings.Wavenumber / Math.PI);
            for (int p = 0; p < n; p += TLanes.Count)
            {
                TKernel.Evaluate<TLanes, double>(scale * TLanes.Load(distances + p), factor, rate, out var re, out var im);
                TLanes.Store(re, real + p);
                TLanes.Store(im, imaginary + p);
            }

            for (int moment = 0; moment < testCount * trialCount; moment++)
            {
                TLanes re = default, im = default;
                for (int p = 0; p < n; p += TLanes.Count)
                {
                    var w = TLanes.Load(table + (moment * n) + p);
                    re = TLanes.MultiplyAdd(w, TLanes.Load(real + p), re);
                    im = TLanes.MultiplyAdd(w, TLanes.Load(imaginary + p), im);
                }

                means[moment] = new(TLanes.Sum(re), TLanes.Sum(im));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Step(TLanes start, TLanes s, double first, TLanes t, double second) =>
        TLanes.MultiplyAdd(s, TLanes.Broadcast(first), TLanes.MultiplyAdd(t, TLanes.Broadcast(second), start));
}
