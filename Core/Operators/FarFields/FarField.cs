using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Spaces;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// The far field of some layer potentials in unit directions d: the integral of the density times exp(-ik d.y), for the
/// double layer times -ik d.n as well. Its factor is 1 / (4 pi), or in the plane the square root of i / (8 pi k). This
/// is the plain sum over all points, in vectors.
/// </summary>
internal sealed class FarField : ILanesFactory<double, Func<Point3[], Complex[,]>>
{
    private const int Chunk = 1024,
        Batch = 32;

    private readonly VectorColumns positions,
        normals;

    /// <summary>The single layer first, with the strengths of each of its densities.</summary>
    private readonly (Layer Layer, Complex Factor, double[][] Strengths)[] layers;
    private readonly double wavenumber;

    private FarField(Radiators points)
    {
        wavenumber = points.Wavenumber;
        Complex factor = Wave.FarFieldOfSource(points.Mesh.Dimension, wavenumber);
        (positions, normals) = (VectorColumns.Of(points.Points.Positions), VectorColumns.Of(points.Points.Normals));
        layers =
        [
            .. from potential in points.Potentials
            orderby potential.Layer
            select (
                potential.Layer,
                factor * (potential.Layer == Layer.Single ? 1 : new Complex(0, -wavenumber)),
                Array.ConvertAll(potential.Densities, _ => new double[2 * positions.Capacity])
            ),
        ];
    }

    /// <summary>For each density, the value in each direction.</summary>
    public static async Task<Complex[][]> OfAsync(Radiators points, Point3[] directions, CancellationToken cancellation)
    {
        var (sum, strengths) = (new FarField(points), new ValueAndSlope[points.Points.Count]);
        var values = new Complex[points.Densities][];
        for (int density = 0; density < values.Length; density++)
        {
            await points.FillAsync(density, strengths, cancellation);
            sum.Set(density, strengths);
            values[density] = new Complex[directions.Length];
        }

        var evaluate = Lanes.Create(Lanes.Widest, sum);
        Range[] batches = [.. (0..directions.Length).Pieces(Batch)];
        await WorkerPool.ForAsync(batches.Length, (batch, _) => Store(batches[batch]), cancellation);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set(int density, ValueAndSlope[] own)
    {
        foreach (var (layer, _, strengths) in layers)
        {
            for (int i = 0; i < own.Length; i++)
            {
                Complex value = layer == Layer.Single ? own[i].Value : own[i].Slope;
                (strengths[density][i], strengths[density][positions.Capacity + i]) = (value.Real, value.Imaginary);
            }
        }
    }

    private Complex[,] Evaluate<TLanes>(Point3[] directions)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var field = new Complex[directions.Length, layers[0].Strengths.Length];
        Span<double> scratch = stackalloc double[3 * Chunk];

        for (int start = 0; start < positions.Capacity; start += Chunk)
        {
            int count = Math.Min(Chunk, positions.Capacity - start);
            var waves = new SplitSpan(scratch[..(2 * count)]);
            var cosines = scratch.Slice(2 * Chunk, count);
            for (int target = 0; target < directions.Length; target++)
            {
                positions.Dot(directions[target], start, waves.Real);
                Rotate<TLanes>(waves, -wavenumber / Math.PI);
                foreach (var (layer, factor, strengths) in layers)
                {
                    if (layer == Layer.Double)
                    {
                        normals.Dot(directions[target], start, cosines);
                        TensorPrimitives.Multiply(waves.Real, cosines, waves.Real);
                        TensorPrimitives.Multiply(waves.Imaginary, cosines, waves.Imaginary);
                    }

                    for (int density = 0; density < strengths.Length; density++)
                    {
                        field[target, density] +=
                            factor * ComplexVectors.Dot(waves, new SplitSpan(strengths[density]).Slice(start, count));
                    }
                }
            }
        }

        return field;
    }
}
