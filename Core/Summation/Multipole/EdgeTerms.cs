using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Close pairs have W integrated by parts, and all others have its kernel as it stands. The two differ by integrals
/// over the cells' edges, which cancel except on the border of the cells that are close to a test cell. With A the
/// integral of G u t along that border, -W gains the mean of -v n.curl A. In a symmetric matrix, that term and its
/// transpose count the test's own edges twice, so half the integral of v A.t along those is added. The border lies
/// beyond the test's reach, so plain rules suit it. An instance serves one thread.
/// </summary>
internal sealed unsafe class EdgeTerms<TLanes, T>(NearPairs near, Mesh mesh, int[] cellOfElement)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The vectors at a point: its position, and its normal or tangent times its weight.</summary>
    private const int Position = 0,
        Direction = 1;

    private readonly PointList<TLanes, T> onTest = new(2),
        border = new(2);
    private readonly List<(int Pair, int FirstPoint, FunctionTable<TLanes, T> Table)> edges = [];
    private readonly Dictionary<(Shape, Rule, int Side), FunctionTable<TLanes, T>> tables = [];
    private readonly AlignedBuffer<T> kernels = new(2 * TLanes.Count * Rules.MostPoints);
    private readonly Shape testShape = near.Rows.Functions.Slopes!.Value,
        trialShape = near.Columns.Functions.Slopes!.Value;

    /// <summary>For each test function, its sum at each point of the border.</summary>
    private AlignedBuffer<T> sums = new(0);

    /// <inheritdoc cref="PointPairs{TLanes, T}.Add"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int test, ReadOnlySpan<NearPair> pairs, Span<Complex> blocks)
    {
        FindBorder(test, pairs);
        int rowLength = 2 * border.Registers * TLanes.Count,
            trials = near.Columns.Functions.Count;
        sums = sums.Span.Length < testShape.Count * rowLength ? new(2 * testShape.Count * rowLength) : sums;
        SumOverSurface(test, rowLength);
        for (int side = 0; side < 3 && near.IsSymmetric; side++)
        {
            SumOverSide(test, side, rowLength);
        }

        double factor = near.Sign * SphericalWave.Factor / Math.Pow(near.Boxes.Side, 3);
        foreach (var (pair, firstPoint, table) in edges)
        {
            for (int function = 0; function < testShape.Count; function++)
            {
                var row = blocks[(((pair * near.Rows.Functions.Count) + function) * trials)..];
                table.SumOverTrials(sums.Start + (function * rowLength), firstPoint, factor, row);
            }
        }
    }

    private static Rule AlongEdges(Rule onCell) =>
        Rules.OfDegree(1, Math.Min(onCell.Degree + 1, Rules.Of(1)[^1].Degree));

    private static Point3 OnSide(int side, Point3 node) =>
        (node.X * Point3.Axis(side)) + (node.Y * Point3.Axis((side + 1) % 3));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBorder(int test, ReadOnlySpan<NearPair> pairs)
    {
        border.Clear();
        edges.Clear();
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            for (int side = 0, trial = pairs[pair].Trial; side < 3 && pairs[pair].IsClose; side++)
            {
                if (Beyond(test, (3 * mesh.ElementsInSpatialOrder[trial]) + side) is var beyond and >= 0)
                {
                    var rule = AlongEdges(near.Columns.RuleOf(beyond));
                    edges.Add((pair, border.Count, Table(trialShape, rule, side)));
                    AppendSide(border, trial, side, rule, near.Rows.Cells[test].A);
                }
            }
        }
    }

    /// <summary>
    /// A cell across a side that is not close to the test, or else -1. On a rim the density vanishes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Beyond(int test, int side) =>
        mesh.Edges.IsSeam(side) ? BeyondSeam(test, side)
        : mesh.Edges.Opposite(side) is var opposite and not EdgeTable.NoSide
        && !near.IsClose(test, cellOfElement[opposite / 3])
            ? cellOfElement[opposite / 3]
        : -1;

    private int BeyondSeam(int test, int side) =>
        mesh
            .Edges.Across(side)
            .Select(other => cellOfElement[other / 3])
            .FirstOrDefault(cell => !near.IsClose(test, cell), -1);

    /// <summary>Moments are means, so tangents are divided by the cell's area.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AppendSide(PointList<TLanes, T> list, int cell, int side, Rule rule, Point3 origin)
    {
        ref readonly var simplex = ref mesh.Cells[cell];
        double perArea = near.Boxes.Side / simplex.Measure;
        Point3 way = OnSide(side, new(-1, 1, 0));
        foreach (var (node, weight) in rule.Points)
        {
            var point = mesh.Map.At(simplex, OnSide(side, node), origin);
            list.Add(
                1 / near.Boxes.Side * point.Position,
                weight * perArea * ((way.Y * point.AlongAB) + (way.Z * point.AlongAC))
            );
        }
    }

    /// <param name="shape">The functions.</param>
    /// <param name="rule">A rule on a side, or on the whole cell.</param>
    /// <param name="side">That side.</param>
    private FunctionTable<TLanes, T> Table(Shape shape, Rule rule, int side = 0) =>
        tables.TryGetValue((shape, rule, side), out var table)
            ? table
            : tables[(shape, rule, side)] = new(shape, Nodes(rule, side));

    private static Point3[] Nodes(Rule rule, int side) =>
        Array.ConvertAll(rule.Points, point => rule.Dimension == 1 ? OnSide(side, point.Node) : point.Node);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverSurface(int test, int rowLength)
    {
        var (rows, run) = (near.Rows, near.Rows.PointsOf(test));
        onTest.Clear();
        for (int point = run.Start.Value; point < run.End.Value; point++)
        {
            onTest.Add(
                1 / near.Boxes.Side * (rows.Points.Positions[point] - rows.Cells[test].A),
                rows.Weights[point] * rows.Points.Normals[point]
            );
        }

        Sum<Two>(onTest, Table(testShape, rows.RuleOf(test)), rowLength);
    }

    private void SumOverSide(int test, int side, int rowLength)
    {
        var rule = AlongEdges(near.Rows.RuleOf(test));
        onTest.Clear();
        AppendSide(onTest, test, side, rule, near.Rows.Cells[test].A);
        Sum<One>(onTest, Table(testShape, rule, side), rowLength);
    }

    private void Sum<TDimension>(PointList<TLanes, T> tests, FunctionTable<TLanes, T> table, int rowLength)
        where TDimension : struct, ICount
    {
        if (near.Wavenumber.Imaginary == 0)
        {
            Sum<TDimension, Lossless>(tests, table, rowLength);
        }
        else
        {
            Sum<TDimension, Lossy>(tests, table, rowLength);
        }
    }

    /// <summary>
    /// Over the surface, it sets the sums to those of -G' n.(e x t). Over a side, it adds G t.t' / 2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum<TDimension, TLoss>(PointList<TLanes, T> tests, FunctionTable<TLanes, T> table, int rowLength)
        where TDimension : struct, ICount
        where TLoss : struct, ILoss
    {
        Complex phase = near.Wavenumber * near.Boxes.Side;
        TLanes k = TLanes.Constant(phase.Real),
            loss = TLanes.Constant(phase.Imaginary),
            rate = TLanes.Constant(phase.Real / Math.PI);
        for (int first = 0, n = TLanes.Count; first < border.Count; first += n)
        {
            T* kernel = kernels.Start,
                trial = border[first];
            for (int point = 0; point < tests.Count; point++, kernel += 2 * n)
            {
                LaneVector<TLanes, T> way =
                        PointList<TLanes, T>.Broadcast(tests[point], Position)
                        - PointList<TLanes, T>.Load(trial, Position),
                    own = PointList<TLanes, T>.Broadcast(tests[point], Direction),
                    tangent = PointList<TLanes, T>.Load(trial, Direction);
                TLanes r = TLanes.Sqrt(way.Dot(way)),
                    u = TLanes.Constant(1) / r,
                    amplitude = TDimension.Value == 2
                        ? own.Dot(way.Cross(tangent)) * u
                        : TLanes.Constant(0.5) * own.Dot(tangent);
                Phase<TLanes, T>.Rotate(TLoss.Damp<TLanes, T>(amplitude * u, loss, r), rate, r, out var re, out var im);
                var fall = TLoss.Exists ? u + loss : u;
                TLanes.Store(TDimension.Value == 2 ? TLanes.MultiplyAdd(fall, re, k * im) : re, kernel);
                TLanes.Store(TDimension.Value == 2 ? (fall * im) - (k * re) : im, kernel + n);
            }

            table.SumOverTests(
                kernels.Start,
                1,
                2 * n,
                new(sums.Start + (2 * first), rowLength, 0),
                adds: TDimension.Value == 1
            );
        }
    }
}
