using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>
/// The far field of some layer potentials in unit directions d: the integral of the density times exp(-ik d.y), for the
/// double layer times -ik d.n as well. Its factor is 1 / (4 pi), or in the plane the square root of i / (8 pi k). The
/// surface becomes one list of quadrature points, summed in vectors.
/// </summary>
internal sealed class FarField : ILanesFactory<double, Func<Point3[], Complex[,]>>
{
    private const int Chunk = 1024;

    private readonly VectorColumns positions,
        normals;

    /// <summary>The single layer first, with the strengths of each of its densities.</summary>
    private readonly (Layer Layer, Complex Factor, double[][] Strengths)[] layers;
    private readonly double wavenumber;

    public FarField(Potential[] potentials, double wavenumber, double tolerance)
    {
        this.wavenumber = wavenumber;
        var (mesh, shape) = (
            potentials[0].Space.Mesh,
            potentials.Select(potential => potential.Space.Shape).MaxBy(shape => shape.Degree)
        );
        Complex factor = Factor(mesh.Dimension, wavenumber);
        var selector = RuleSelector.For(shape.Dimension, shape, tolerance);
        (int Element, Point3 Node, double Weight)[] points =
        [
            .. from element in Enumerable.Range(0, mesh.ElementCount)
            from point in selector.ForWave(mesh.Elements[element].Radius, wavenumber).Points
            select (element, point.Node, point.Weight * mesh.Areas[element]),
        ];
        positions = VectorColumns.Of([.. points.Select(point => mesh.Elements[point.Element].At(point.Node))]);
        normals = VectorColumns.Of([.. points.Select(point => mesh.Normals[point.Element])]);
        layers =
        [
            .. from potential in potentials
            orderby potential.Layer
            select (
                potential.Layer,
                factor * (potential.Layer == Layer.Single ? 1 : new Complex(0, -wavenumber)),
                Array.ConvertAll(potential.Densities, density => Strengths(potential.Space, density))
            ),
        ];

        double[] Strengths(Space space, Complex[] density)
        {
            var parts = new double[2 * positions.Capacity];
            for (int i = 0; i < points.Length; i++)
            {
                Complex value = space.Value(density, points[i].Element, points[i].Node);
                (parts[i], parts[positions.Capacity + i]) = (
                    points[i].Weight * value.Real,
                    points[i].Weight * value.Imaginary
                );
            }

            return parts;
        }
    }

    /// <summary>The far field of G at the origin.</summary>
    public static Complex Factor(int dimension, double wavenumber) =>
        dimension == 3 ? SphericalWave.Factor : Complex.Sqrt(new(0, 1 / (8 * Math.PI * wavenumber)));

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
