using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>
/// Remembers the moments of close pairs by their shape. Bisection of a flat face repeats a few shapes, and neighbouring
/// blocks share pairs. A pair is turned into the frame of its trial element and rounded to a grid far below the
/// tolerance, and that copy is integrated, so the moments do not depend on what was remembered.
/// </summary>
/// <typeparam name="TStep">
/// Counts the steps of the grid: int where single precision hides the rounding, else long.
/// </typeparam>
internal sealed class CongruentPairs<TStep>(IntegralSettings settings, IPairIntegrator integrator) : IPairIntegrator
    where TStep : unmanaged, IBinaryInteger<TStep>
{
    private const int TableBits = 15;

    /// <summary>A thread's table holds about so many moments, of 16 bytes each.</summary>
    private const int MostMoments = 2 << 20;

    /// <summary>Rounding would distort an element whose height is a smaller part of the pair's size.</summary>
    private const double Thinnest = 1e-3;

    [ThreadStatic]
    private static Entry[]? table;

    private readonly int gridBits =
        typeof(TStep) == typeof(int) ? 26 : Math.Clamp(12 - Math.ILogB(settings.Tolerance), 26, 44);
    private readonly int usedBits = Math.Min(TableBits, int.Log2(MostMoments / settings.MomentCount));

    private readonly ulong seed = (uint)settings.GetHashCode();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial)
    {
        if (!TryDescribe(test, trial, out var shape))
        {
            return integrator.Integrate(test, trial);
        }

        ulong hash = seed;
        foreach (ulong word in MemoryMarshal.Cast<TStep, ulong>(shape[..]))
        {
            hash = (hash ^ word ^ (hash >> 29)) * 0x9E3779B97F4A7C15;
        }

        ref var entry = ref (table ??= new Entry[1 << TableBits])[hash >> (64 - usedBits)];
        if (!((ReadOnlySpan<TStep>)shape).SequenceEqual(entry.Shape) || settings != entry.Settings)
        {
            var moments = IntegrateCopy(shape);
            entry = new(
                shape,
                settings,
                entry.Moments?.Length >= moments.Length ? entry.Moments : new Complex[moments.Length]
            );
            moments.CopyTo(entry.Moments);
        }

        return entry.Moments.AsSpan(0, settings.MomentCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TStep Steps(in Point3 axis, in Point3 way) =>
        double.ConvertToIntegerNative<TStep>(Math.Round(axis.Dot(way)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryDescribe(in Simplex test, in Simplex trial, out PairShape shape)
    {
        Point3 side = trial.B - trial.A,
            normal = trial.Dimension == 2 ? side.Cross(trial.C - trial.A) : new(0, 0, 1);
        double size = 1.1 * test.Span(trial);
        shape = default;
        if (!(Math.Min(test.Height, trial.Height) >= Thinnest * size))
        {
            return false;
        }

        int exponent = Math.ILogB(size) - gridBits;
        double perStep = Math.ScaleB(1, -exponent);
        Point3 x = perStep / side.Length * side,
            z = perStep / normal.Length * normal,
            y = 1 / perStep * z.Cross(x);
        (shape[0], shape[1]) = (TStep.CreateTruncating(exponent), TStep.CreateTruncating(test.Dimension));
        (shape[2], shape[3], shape[4]) = (Steps(x, side), Steps(x, trial.C - trial.A), Steps(y, trial.C - trial.A));
        for (int corner = 0; corner < 3; corner++)
        {
            Point3 way = test[corner] - trial.A;
            (shape[5 + corner], shape[8 + corner], shape[11 + corner]) = (Steps(x, way), Steps(y, way), Steps(z, way));
        }

        return true;
    }

    private ReadOnlySpan<Complex> IntegrateCopy(PairShape shape)
    {
        double step = Math.ScaleB(1, int.CreateTruncating(shape[0]));
        double At(int place) => step * double.CreateTruncating(shape[place]);
        Point3 Corner(int corner) => new(At(5 + corner), At(8 + corner), At(11 + corner));
        Simplex test = new(int.CreateTruncating(shape[1]), Corner(0), Corner(1), Corner(2)),
            trial = new(settings.Trial.Dimension, default, new(At(2), 0, 0), new(At(3), At(4), 0));
        return integrator.Integrate(test, trial);
    }

    /// <summary>
    /// The grid's exponent and the test's dimension. Then in grid steps: x of the trial's B, x and y of its C, and the
    /// x, the y and the z of the test's corners.
    /// </summary>
    [InlineArray(14)]
    private struct PairShape
    {
        private TStep first;
    }

    private readonly struct Entry(PairShape shape, IntegralSettings settings, Complex[] moments)
    {
        public readonly PairShape Shape = shape;
        public readonly IntegralSettings Settings = settings;
        public readonly Complex[]? Moments = moments;
    }
}
