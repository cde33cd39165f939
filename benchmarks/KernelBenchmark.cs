using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>Sums exp(ikr) / r over squared distances that lie in the cache, on one core.</summary>
internal static class KernelBenchmark
{
    private const int Count = 1024,
        Repeats = 2000,
        Rounds = 15;
    private const double Wavenumber = 16;

    private static readonly double[] Squares = [.. Enumerable.Range(1, Count).Select(n => 4.0 * n / Count)];

    public static void Run(Report report)
    {
        Console.WriteLine($"Kernel exp(ikr) / r, {(int)Lanes.Widest}-bit vectors");
        (string Name, Func<Complex> Sum)[] loops =
        [
            ("scalar, double", Scalar<double>()),
            ("scalar, single", Scalar<float>()),
            ("vector, double", Lanes.Create(Lanes.Widest, new Vectorised<double>())),
            ("vector, single", Lanes.Create(Lanes.Widest, new Vectorised<float>())),
        ];
        double[][] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => loops.Select(loop => Nanoseconds(loop.Sum)).ToArray()),
        ];
        double[] times = [.. loops.Select((_, index) => rounds.Select(round => round[index]).Median())];
        foreach (var (index, (name, sum)) in loops.Index())
        {
            Report.Figure(name, $"{times[index]:F2} ns, sum off by {((sum() / loops[0].Sum()) - 1).Magnitude:0e0}");
        }

        report.AtLeast("times faster in single, the default", times[1] / times[3], 10);
        Report.Figure("times faster in double", $"{times[0] / times[2]:G3}");
    }

    /// <summary>The time of one value in a plain loop of double precision, by which machines are compared.</summary>
    public static double ScalarNanoseconds() =>
        Enumerable.Range(0, Rounds).Select(_ => Nanoseconds(Scalar<double>())).Median();

    private static double Nanoseconds(Func<Complex> sum)
    {
        long start = Stopwatch.GetTimestamp();
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            sum();
        }

        return Stopwatch.GetElapsedTime(start).TotalNanoseconds / Repeats / Count;
    }

    private static Func<Complex> Scalar<T>()
        where T : IFloatingPointIeee754<T>
    {
        T[] squares = Array.ConvertAll(Squares, T.CreateTruncating);
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        () =>
        {
            T real = T.Zero,
                imaginary = T.Zero;
            foreach (T square in squares)
            {
                T distance = T.Sqrt(square),
                    amplitude = T.One / distance;
                var (sine, cosine) = T.SinCos(T.CreateTruncating(Wavenumber) * distance);
                (real, imaginary) = (real + (amplitude * cosine), imaginary + (amplitude * sine));
            }

            return new(double.CreateTruncating(real), double.CreateTruncating(imaginary));
        };
    }

    private sealed unsafe class Vectorised<T> : ILanesFactory<T, Func<Complex>>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly AlignedBuffer<T> squares = new(Count);

        public Func<Complex> Create<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            Array.ConvertAll(Squares, T.CreateTruncating).CopyTo(squares.Span);
            return Sum<TLanes>;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Complex Sum<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes real = default,
                imaginary = default;
            LaneComplex<TLanes, T> rate = new(TLanes.Constant(Wavenumber / Math.PI), default);
            for (T* square = squares.Start, end = square + Count; square < end; square += TLanes.Count)
            {
                Green<SphericalWave>.Evaluate<TLanes, T>(
                    TLanes.Sqrt(TLanes.Load(square)),
                    TLanes.Constant(1),
                    rate,
                    out var re,
                    out var im
                );
                real += re;
                imaginary += im;
            }

            return new(double.CreateTruncating(TLanes.Sum(real)), double.CreateTruncating(TLanes.Sum(imaginary)));
        }
    }
}
