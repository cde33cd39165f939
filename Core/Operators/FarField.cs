using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>
/// The far field of a layer potential in unit directions d: the integral of the density times exp(-ik d.y), for the
/// double layer times -ik d.n as well. Its factor is 1 / (4 pi), or in the plane the square root of i / (8 pi k). The
/// surface becomes one list of quadrature points, summed in vectors.
/// </summary>
internal sealed class FarField : ILanesFactory<double, Func<Point3[], Complex[,]>>
{
    private const int Chunk = 1024;

    private readonly VectorColumns positions,
        normals;
    private readonly double[][] strengths;
    private readonly Layer layer;
    private readonly double wavenumber;
    private readonly Complex factor;

    public FarField(Potential potential, double wavenumber, double tolerance)
    {
        (var space, layer, var densities) = potential;
        this.wavenumber = wavenumber;
        factor =
            (space.Mesh.Dimension == 3 ? SphericalWave.Factor : Complex.Sqrt(new(0, 1 / (8 * Math.PI * wavenumber))))
            * (layer == Layer.Single ? 1 : new Complex(0, -wavenumber));
        var mesh = space.Mesh;
        var selector = RuleSelector.For(space.Shape.Dimension, space.Shape, tolerance);
        (int Element, Point3 Node, double Weight)[] points =
        [
            .. from element in Enumerable.Range(0, mesh.ElementCount)
            from point in selector.ForWave(mesh.Elements[element].Radius, wavenumber).Points
            select (element, point.Node, point.Weight * mesh.Areas[element]),
        ];
        positions = VectorColumns.Of([.. points.Select(point => mesh.Elements[point.Element].At(point.Node))]);
        normals = VectorColumns.Of([.. points.Select(point => mesh.Normals[point.Element])]);
        strengths =
        [
            .. densities.Select(density =>
            {
                var parts = new double[2 * positions.Capacity];
                ComplexVectors.Split(
                    [.. points.Select(point => point.Weight * space.Value(density, point.Element, point.Node))],
                    new(parts)
                );
                return parts;
            }),
        ];
    }

    /// <summary>Scratch space for one thread: maps directions to values[direction, density].</summary>
    public Func<Point3[], Complex[,]> CreateWorker() => Lanes.Create(Lanes.Widest, this);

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

    private Complex[,] Evaluate<TLanes>(Point3[] directions)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var field = new Complex[directions.Length, strengths.Length];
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

        return field;
    }
}
