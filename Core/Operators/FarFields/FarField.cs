using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// The sum of (q - ik d n.s) exp(-ik s.y) over some <see cref="Radiators"/> y, in unit directions s. This is the plain
/// sum over all points, in vectors. Each tile gives terms of its own, whichever patch has it.
/// </summary>
internal sealed class FarField : ILanesFactory<double, Func<Point3[], Complex[,]>>
{
    private const int Chunk = 1024,
        Batch = 32;

    private readonly VectorColumns positions,
        normals;

    /// <summary>The single layer first, with the strengths of each of its densities.</summary>
    private readonly (Layer Layer, Complex Factor, double[][] Strengths)[] layers;
    private readonly SummationGrid[] grids;
    private readonly Complex wavenumber;

    /// <summary>
    /// The points of some tiles' pieces, and where each piece lies once it is padded to whole packets.
    /// </summary>
    private readonly (Range Points, Range Padded)[] chunks;

    private FarField(Radiators points)
    {
        Range[] pieces = [.. points.Patch.Partition.Runs.SelectMany(tile => points.PointsOf(tile).Pieces(Chunk))];
        chunks = [.. pieces.Zip(Indexing.Consecutive(pieces.Select(piece => Lanes.RoundUp(piece.Length))))];
        int count = chunks.Sum(chunk => chunk.Padded.Length);
        (wavenumber, grids, positions, normals) = (
            points.Wavenumber,
            new SummationGrid[points.Densities],
            new(count),
            new(count)
        );
        ForEachPoint(
            (point, place) =>
            {
                positions.Set(place, points.Points.Positions[point]);
                normals.Set(place, points.Points.Normals[point]);
            }
        );
        layers =
        [
            .. from potential in points.Potentials
            orderby potential.Layer
            select (
                potential.Layer,
                potential.Layer == Layer.Single ? 1 : new Complex(wavenumber.Imaginary, -wavenumber.Real),
                Array.ConvertAll(potential.Densities, _ => new double[2 * count])
            ),
        ];
    }

    /// <summary>
    /// For each density, this patch's terms in each direction, which lie on a grid. All patches call this.
    /// </summary>
    public static async Task<Complex[][]> TermsAsync(Radiators points, Point3[] directions)
    {
        var (sum, strengths) = (
            await WorkerPool.RunAsync(() => new FarField(points)),
            new ValueAndSlope[points.Points.Count]
        );
        var values = new Complex[points.Densities][];
        for (int density = 0; density < values.Length; density++)
        {
            sum.grids[density] = await points.FillAsync(density, strengths);
            sum.Set(density, strengths);
            values[density] = new Complex[directions.Length];
        }

        var evaluate = Lanes.Create(Lanes.Widest, sum);
        Range[] batches = [.. (0..directions.Length).Pieces(Batch)];
        await WorkerPool.ForAsync(
            batches.Length,
            (batch, _) => Store(batches[batch]),
            points.Patch.Patches.Cancellation
        );
        return values;

        void Store(Range batch)
        {
            var field = evaluate(directions[batch]);
            for (int index = 0; index < field.Length; index++)
            {
                var (direction, density) = Math.DivRem(index, values.Length);
                values[density][batch.Start.Value + direction] = field[direction, density];
            }
        }
    }

    public Func<Point3[], Complex[,]> Create<TLanes>()
        where TLanes : struct, ILanes<TLanes, double> => Evaluate<TLanes>;

    /// <summary>Replaces the lengths in the real parts by exp(i pi rate length).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Rotate<TLanes>(SplitSpan waves, double rate)
        where TLanes : struct, ILanes<TLanes, double>
    {
        fixed (
            double* real = waves.Real,
                imaginary = waves.Imaginary
        )
        {
            for (int i = 0; i < waves.Real.Length; i += TLanes.Count)
            {
                Phase<TLanes, double>.Rotate(
                    TLanes.Constant(1),
                    TLanes.Broadcast(rate),
                    TLanes.Load(real + i),
                    out var re,
                    out var im
                );
                TLanes.Store(re, real + i);
                TLanes.Store(im, imaginary + i);
            }
        }
    }

    private static void Multiply(SplitSpan waves, ReadOnlySpan<double> factors)
    {
        TensorPrimitives.Multiply(waves.Real, factors, waves.Real);
        TensorPrimitives.Multiply(waves.Imaginary, factors, waves.Imaginary);
    }

    private void ForEachPoint(Action<int, int> use)
    {
        foreach (var (points, padded) in chunks)
        {
            for (int i = 0; i < points.Length; i++)
            {
                use(points.Start.Value + i, padded.Start.Value + i);
            }
        }
    }

    private void Set(int density, ValueAndSlope[] own)
    {
        foreach (var (layer, _, strengths) in layers)
        {
            ForEachPoint(
                (point, place) =>
                {
                    Complex value = layer == Layer.Single ? own[point].Value : own[point].Slope;
                    (strengths[density][place], strengths[density][positions.Capacity + place]) = (
                        value.Real,
                        value.Imaginary
                    );
                }
            );
        }
    }

    private Complex[,] Evaluate<TLanes>(Point3[] directions)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var field = new Complex[directions.Length, layers[0].Strengths.Length];
        Span<double> scratch = stackalloc double[3 * Chunk];

        foreach (var (_, padded) in chunks)
        {
            var (start, count) = (padded.Start.Value, padded.Length);
            var waves = new SplitSpan(scratch[..(2 * count)]);
            var cosines = scratch.Slice(2 * Chunk, count);
            for (int target = 0; target < directions.Length; target++)
            {
                positions.Dot(directions[target], start, waves.Real);
                if (wavenumber.Imaginary == 0)
                {
                    Rotate<TLanes>(waves, -wavenumber.Real / Math.PI);
                }
                else
                {
                    TensorPrimitives.Multiply(waves.Real, wavenumber.Imaginary, cosines);
                    TensorPrimitives.Exp(cosines, cosines);
                    Rotate<TLanes>(waves, -wavenumber.Real / Math.PI);
                    Multiply(waves, cosines);
                }

                foreach (var (layer, factor, strengths) in layers)
                {
                    if (layer == Layer.Double)
                    {
                        normals.Dot(directions[target], start, cosines);
                        Multiply(waves, cosines);
                    }

                    for (int density = 0; density < strengths.Length; density++)
                    {
                        Complex term =
                            factor * ComplexVectors.Dot(waves, new SplitSpan(strengths[density]).Slice(start, count));
                        field[target, density] += grids[density].Round(term.Real, term.Imaginary);
                    }
                }
            }
        }

        return field;
    }
}
