using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Kernels;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// The <see cref="FarField"/> of a surface in many directions, from the nodes of a <see cref="SpreadingGrid"/>. They
/// are fewer than the points, and their phases are products of three tabulated factors.
/// </summary>
internal sealed class GridFarField
{
    /// <summary>At 16 bytes each.</summary>
    private const double MostNodes = 16e6;

    private const double Tightest = 1e-9;

    private readonly SpreadingGrid grid;
    private readonly double wavenumber;

    /// <summary>For each density, the runs along x of nodes that are not zero.</summary>
    private readonly List<(int X, int Y, int Z, Complex[] Strengths)>[] runs;

    public GridFarField(Radiators points, double tolerance)
    {
        (grid, wavenumber) = (new(points.Mesh, points.Wavenumber, tolerance), points.Wavenumber);
        var (columns, rows) = (grid.Nodes(0), grid.Nodes(1));
        var nodes = new Complex[columns * rows * (grid.Nodes(2) + 1)];
        runs = [.. Enumerable.Range(0, points.Densities).Select(RunsOf)];

        List<(int, int, int, Complex[])> RunsOf(int density)
        {
            grid.Spread(points, density, nodes);
            List<(int, int, int, Complex[])> found = [];
            for (int row = 0; row < nodes.Length / columns; row++)
            {
                var line = nodes.AsSpan(row * columns, columns);
                for (int x = 0; line[x..].IndexOfAnyExcept(Complex.Zero) is var gap and >= 0;)
                {
                    x += gap;
                    int end = line[x..].IndexOf(Complex.Zero) is var length and >= 0 ? x + length : columns;
                    found.Add((x, row % rows, row / rows, line[x..end].ToArray()));
                    x = end;
                }
            }

            return found;
        }
    }

    /// <summary>Whether it is clearly faster than the plain sum. The costs are nanoseconds, as measured.</summary>
    public static bool Pays(Radiators points, int directions, double tolerance)
    {
        const double Setup = 2e8;
        double plain = (double)directions * points.Count * (3 + points.Densities);
        if (plain < 2 * Setup || points.Mesh.Dimension == 2 || points.Wavenumber == 0 || tolerance < Tightest)
        {
            return false;
        }

        var grid = new SpreadingGrid(points.Mesh, points.Wavenumber, tolerance);
        double all = grid.Extent.X * grid.Extent.Y * grid.Extent.Z,
            used = Math.Min(
                all,
                1.5 * grid.Width * ((points.Mesh.Area / (grid.Spacing * grid.Spacing)) + (grid.Width * grid.Width))
            ),
            spreading = points.Count * (300 + Math.Pow(grid.Width, 3));

        // Spreading has one thread, and the sums have all.
        return Math.Max(all, points.Densities * used) <= MostNodes
            && Setup + (points.Densities * ((2 * spreading) + (5 * all) + (0.4 * directions * used))) < plain / 2;
    }

    /// <summary>
    /// values[direction, density]. Each direction has a lane to itself, so it does not depend on the others.
    /// </summary>
    public Complex[,] Evaluate(Point3[] directions)
    {
        var field = new Complex[directions.Length, runs.Length];
        foreach (var (packet, ways) in directions.Chunk(Vector<double>.Count).Index())
        {
            Vector<double>[][] phases = [.. Enumerable.Range(0, 3).Select(axis => Phases(ways, axis))];
            for (int density = 0; density < runs.Length; density++)
            {
                var (real, imaginary) = Sum(runs[density], phases[0], phases[1], phases[2]);
                for (int lane = 0; lane < ways.Length; lane++)
                {
                    field[(packet * Vector<double>.Count) + lane, density] =
                        SphericalWave.Factor * new Complex(real[lane], imaginary[lane]);
                }
            }
        }

        return field;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector<double> Real, Vector<double> Imaginary) Sum(
        List<(int X, int Y, int Z, Complex[] Strengths)> runs,
        Vector<double>[] ofX,
        Vector<double>[] ofY,
        Vector<double>[] ofZ
    )
    {
        Vector<double> real = default,
            imaginary = default;
        foreach (var (x, y, z, strengths) in runs)
        {
            Vector<double> reRe = default,
                imIm = default,
                reIm = default,
                imRe = default;
            var phases = ofX.AsSpan(2 * x, 2 * strengths.Length);
            for (int i = 0; i < strengths.Length; i++)
            {
                Vector<double> re = new(strengths[i].Real),
                    im = new(strengths[i].Imaginary),
                    cosine = phases[2 * i],
                    sine = phases[(2 * i) + 1];
                (reRe, imIm) = (
                    Vector.MultiplyAddEstimate(re, cosine, reRe),
                    Vector.MultiplyAddEstimate(im, sine, imIm)
                );
                (reIm, imRe) = (
                    Vector.MultiplyAddEstimate(re, sine, reIm),
                    Vector.MultiplyAddEstimate(im, cosine, imRe)
                );
            }

            Vector<double> acrossRe = (ofY[2 * y] * ofZ[2 * z]) - (ofY[(2 * y) + 1] * ofZ[(2 * z) + 1]),
                acrossIm = (ofY[2 * y] * ofZ[(2 * z) + 1]) + (ofY[(2 * y) + 1] * ofZ[2 * z]);
            real += (acrossRe * (reRe - imIm)) - (acrossIm * (reIm + imRe));
            imaginary += (acrossRe * (reIm + imRe)) + (acrossIm * (reRe - imIm));
        }

        return (real, imaginary);
    }

    /// <summary>
    /// exp(-ik d x) over the bump's transform at each node of an axis: the real parts, then the imaginary ones.
    /// </summary>
    private Vector<double>[] Phases(Point3[] directions, int axis)
    {
        var table = new Vector<double>[2 * grid.Nodes(axis)];
        var parts = MemoryMarshal.Cast<Vector<double>, double>(table.AsSpan());
        for (int lane = 0; lane < directions.Length; lane++)
        {
            double rate = -wavenumber * directions[lane][axis];
            Complex phase = Complex.FromPolarCoordinates(
                    1 / grid.Transform(rate * grid.Spacing),
                    rate * grid.Origin[axis]
                ),
                step = Complex.FromPolarCoordinates(1, rate * grid.Spacing);
            for (int at = lane; at < parts.Length; at += 2 * Vector<double>.Count, phase *= step)
            {
                (parts[at], parts[at + Vector<double>.Count]) = (phase.Real, phase.Imaginary);
            }
        }

        return table;
    }
}
