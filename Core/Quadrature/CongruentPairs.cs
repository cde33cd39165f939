using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;

namespace AbemCluster.Quadrature;

/// <summary>
/// Remembers the moments of close pairs by their shape. Bisection of a flat face repeats a few shapes, and neighbouring
/// blocks share pairs. A pair is turned into the frame of its trial triangle and rounded to about 1e-8 of its size, and
/// that copy is integrated, so the moments do not depend on what was remembered.
/// </summary>
internal sealed class CongruentPairs(IntegralSettings settings, IPairIntegrator integrator) : IPairIntegrator
{
    private const int GridBits = 26;
    private const int TableBits = 15;

    /// <summary>Rounding would distort an element whose height is a smaller part of the pair's size.</summary>
    private const double Thinnest = 1e-3;

    [ThreadStatic]
    private static Entry[]? table;

    private readonly ulong seed = (uint)settings.GetHashCode();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PairMoments Integrate(in Simplex test, in Simplex trial)
    {
        if (!TryDescribe(test, trial, out var shape))
        {
            return integrator.Integrate(test, trial);
        }

        ulong hash = seed;
        foreach (ulong word in MemoryMarshal.Cast<int, ulong>(shape[..]))
        {
            hash = (hash ^ word ^ (hash >> 29)) * 0x9E3779B97F4A7C15;
        }

        ref var entry = ref (table ??= new Entry[1 << TableBits])[hash >> (64 - TableBits)];
        if (!((ReadOnlySpan<int>)shape).SequenceEqual(entry.Shape) || settings != entry.Settings)
        {
            entry = new(shape, settings, IntegrateCopy(shape));
        }

        return entry.Moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryDescribe(in Simplex test, in Simplex trial, out PairShape shape)
    {
        Point3 side = trial.B - trial.A,
            normal = side.Cross(trial.C - trial.A);
        double size = 1.1 * ((test.Centroid - trial.Centroid).Length + test.Radius + trial.Radius),
            testHeight = test.Dimension == 2 ? test.AreaVector.Length / test.Radius : test.Radius;
        shape = default;
        if (!(Math.Min(testHeight, 0.5 * normal.Length / trial.Radius) >= Thinnest * size))
        {
            return false;
        }

        int exponent = Math.ILogB(size) - GridBits;
        double perStep = Math.ScaleB(1, -exponent);
        Point3 x = perStep / side.Length * side,
            z = perStep / normal.Length * normal,
            y = 1 / perStep * z.Cross(x);
        (shape[0], shape[1]) = (exponent, test.Dimension);
        (shape[2], shape[3], shape[4]) = (Steps(x, side), Steps(x, trial.C - trial.A), Steps(y, trial.C - trial.A));
        for (int corner = 0; corner < 3; corner++)
        {
            Point3 way = test[corner] - trial.A;
            (shape[5 + corner], shape[8 + corner], shape[11 + corner]) = (Steps(x, way), Steps(y, way), Steps(z, way));
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Steps(in Point3 axis, in Point3 way) =>
        double.ConvertToIntegerNative<int>(Math.Round(axis.Dot(way)));

    private PairMoments IntegrateCopy(PairShape shape)
    {
        double step = Math.ScaleB(1, shape[0]);
        Point3 Corner(int corner) => step * new Point3(shape[5 + corner], shape[8 + corner], shape[11 + corner]);
        return integrator.Integrate(
            new Simplex(shape[1], Corner(0), Corner(1), Corner(2)),
            Simplex.Triangle(default, new(step * shape[2], 0, 0), new(step * shape[3], step * shape[4], 0))
        );
    }

    /// <summary>
    /// The grid's exponent and the test's dimension. Then in grid steps: x of the trial's B, x and y of its C, and the
    /// x, the y and the z of the test's corners.
    /// </summary>
    [InlineArray(14)]
    private struct PairShape
    {
        private int first;
    }

    private readonly struct Entry(PairShape shape, IntegralSettings settings, PairMoments moments)
    {
        public readonly PairShape Shape = shape;
        public readonly IntegralSettings Settings = settings;
        public readonly PairMoments Moments = moments;
    }
}
