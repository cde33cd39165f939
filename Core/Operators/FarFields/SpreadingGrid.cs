using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Spaces;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// A grid of four nodes to a wavelength, whose monopoles radiate as some points do. With the bump
/// b(x) = exp(beta (sqrt(1 - (2x / w)^2) - 1)) of w nodes, exp(-i t u) is the sum of b(g - u) exp(-i t g) over the
/// nodes g, divided by the bump's transform at t. Each node of w gains about a digit while |t| is at most pi / 2
/// (Barnett, Magland and af Klinteberg).
/// </summary>
internal sealed class SpreadingGrid
{
    private const double BetaPerNode = 2.3;

    private readonly (double Place, double Weight)[] transformRule;

    public SpreadingGrid(Mesh mesh, double wavenumber, double tolerance)
    {
        // The dipoles' derivative costs a digit.
        (Width, Spacing) = (2 + (int)Math.Ceiling(-1.1 * Math.Log10(tolerance)), Math.PI / (2 * Math.Abs(wavenumber)));
        var box = mesh.Bounds.Widened(((Width / 2.0) + 1) * Spacing);
        (Origin, Extent) = (box.Low, (1 / Spacing) * box.Size);
        transformRule =
        [
            .. GaussJacobi
                .Rule(2 * Width + 4)
                .Select(point => (Place: point.Node * Width / 2, point.Weight))
                .Select(point => (point.Place, Width * point.Weight * Bump(point.Place).Value)),
        ];
    }

    public int Width { get; }

    public double Spacing { get; }

    public Point3 Origin { get; }

    /// <summary>In spacings.</summary>
    public Point3 Extent { get; }

    public int Nodes(int axis) => (int)Extent[axis] + 1;

    public double Transform(double rate)
    {
        double sum = 0;
        foreach (var (place, weight) in transformRule)
        {
            sum += weight * Math.Cos(rate * place);
        }

        return sum;
    }

    /// <summary>Sets the nodes' strengths for one density. x runs fastest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(Radiators points, int density, Span<Complex> nodes)
    {
        // Rows of complex numbers are padded to whole vectors.
        int padded = Lanes.RoundUp(2 * Width),
            columns = Nodes(0),
            rows = Nodes(1),
            used = ((2 * Width) + Vector<double>.Count - 1) / Vector<double>.Count;
        Span<double> values = stackalloc double[3 * Width],
            slopes = stackalloc double[3 * Width],
            scratch = stackalloc double[2 * padded];
        Span<int> first = stackalloc int[3];
        Span<Complex> alongX = MemoryMarshal.Cast<double, Complex>(scratch);
        Span<Vector<double>> lines = ComplexVectors.Vectors(scratch);
        int line = padded / Vector<double>.Count;
        nodes.Clear();
        for (int point = 0; point < points.Count; point++)
        {
            var onSurface = points[point];
            Point3 place = (1 / Spacing) * (onSurface.Position - Origin),
                normal = (-1 / Spacing) * onSurface.Normal;
            for (int axis = 0; axis < 3; axis++)
            {
                first[axis] = (int)Math.Ceiling(place[axis] - (Width / 2.0));
                for (int i = 0; i < Width; i++)
                {
                    var (value, slope) = Bump(first[axis] + i - place[axis]);
                    (values[(axis * Width) + i], slopes[(axis * Width) + i]) = (value, normal[axis] * slope);
                }
            }

            Complex monopole = 0,
                dipole = 0;
            foreach (var potential in points.Potentials)
            {
                (potential.Layer == Layer.Single ? ref monopole : ref dipole) = points.Strength(
                    potential,
                    density,
                    point
                );
            }

            for (int i = 0; i < Width; i++)
            {
                (alongX[i], alongX[(padded / 2) + i]) = (
                    (values[i] * monopole) + (slopes[i] * dipole),
                    values[i] * dipole
                );
            }

            for (int z = 0; z < Width; z++)
            {
                var (ofZ, slopeZ) = (values[(2 * Width) + z], slopes[(2 * Width) + z]);
                for (int y = 0; y < Width; y++)
                {
                    Vector<double> plain = new(values[Width + y] * ofZ),
                        tilted = new((slopes[Width + y] * ofZ) + (values[Width + y] * slopeZ));
                    var row = MemoryMarshal.Cast<Complex, Vector<double>>(
                        nodes[(((((first[2] + z) * rows) + first[1] + y) * columns) + first[0])..]
                    );
                    for (int i = 0; i < used; i++)
                    {
                        row[i] += (plain * lines[i]) + (tilted * lines[line + i]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Value, double Slope) Bump(double x)
    {
        double beta = BetaPerNode * Width,
            z = 2 * x / Width,
            root = Math.Sqrt(Math.Max(0, 1 - (z * z))),
            value = Math.Exp(beta * (root - 1));

        // At its very ends the bump is steep, but below the tolerance.
        return (value, -2 * BetaPerNode * z * value / Math.Max(root, 1 / beta));
    }
}
