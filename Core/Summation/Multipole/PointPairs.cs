using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The sums over pairs of points in the blocks of a test cell. A pair of points counts once if its leaves are adjacent
/// and its cells are not close, and minus once if its cells are close and its leaves not adjacent. Lengths are taken
/// from the test cell, in sides of a leaf. An instance serves one thread.
/// </summary>
internal sealed unsafe class PointPairs<TLanes, T>(NearPairs near)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The vectors at a point. The last holds its weight, and then 1 if its cell is close.</summary>
    private const int Position = 0,
        Normal = 1,
        Leaf = 2,
        Weight = 3;

    /// <summary>
    /// The complex registers at each test point: its slope and its value, each of a dipole and a monopole.
    /// </summary>
    private const int Kernels = 4;

    /// <summary>The sums of so many trial points stay in the cache.</summary>
    private const int PointsAtATime = 256;

    private readonly PointList<TLanes, T> tests = new(4),
        trials = new(4);
    private readonly Dictionary<(Shape, Rule), FunctionTable<TLanes, T>> tables = [];
    private readonly AlignedBuffer<T> kernels = new(2 * Kernels * TLanes.Count * Rules.MostPoints);
    private readonly CellFunctions ofTests = near.Rows.Functions,
        ofTrials = near.Columns.Functions;

    /// <summary>For each test function, its sums with a dipole at each trial point, and then with a monopole.</summary>
    private readonly AlignedBuffer<T> sums = new(2 * near.Rows.Functions.Count * RowLength);

    private static int RowLength => 2 * (PointsAtATime + Rules.MostPoints + Lanes.Packet);

    /// <param name="test">The cell.</param>
    /// <param name="pairs">Its near pairs.</param>
    /// <param name="blocks">For each pair, the moments by test function and then by trial function.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int test, ReadOnlySpan<NearPair> pairs, Span<Complex> blocks)
    {
        var origin = (near.Rows.Cells[test].A, near.Rows.LeavesOf(test)[0]);
        tests.Clear();
        Append(tests, near.Rows, test, origin, isClose: false);
        for (int first = 0, end = 0; first < pairs.Length; first = end)
        {
            for (trials.Clear(); end < pairs.Length && trials.Count < PointsAtATime; end++)
            {
                if (pairs[end].HasPoints)
                {
                    Append(trials, near.Columns, pairs[end].Trial, origin, pairs[end].IsClose);
                }
            }

            SumOverTests(near.Rows.RuleOf(test));
            for (int pair = first, point = 0, length = ofTests.Count * ofTrials.Count; pair < end; pair++)
            {
                if (pairs[pair].HasPoints)
                {
                    var rule = near.Columns.RuleOf(pairs[pair].Trial);
                    SumOverTrials(rule, point, blocks.Slice(pair * length, length));
                    point += rule.Points.Length;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append(
        PointList<TLanes, T> list,
        CellPoints points,
        int cell,
        (Point3 Position, BoxIndex Leaf) origin,
        bool isClose
    )
    {
        var ((positions, normals, leaves), perLength, run) = (
            points.Points,
            1 / near.Boxes.Side,
            points.PointsOf(cell)
        );
        for (int point = run.Start.Value; point < run.End.Value; point++)
        {
            list.Add(
                perLength * (positions[point] - origin.Position),
                normals[point],
                (leaves[point] - origin.Leaf).ToPoint(),
                new(points.Weights[point], isClose ? 1 : 0, 0)
            );
        }
    }

    private FunctionTable<TLanes, T>? Table(Shape? shape, Rule rule) =>
        shape is not { } own ? null
        : tables.TryGetValue((own, rule), out var table) ? table
        : tables[(own, rule)] = new(own, Array.ConvertAll(rule.Points, point => point.Node));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverTests(Rule rule)
    {
        var (slopes, values) = (Table(ofTests.Slopes, rule), Table(ofTests.Values, rule));
        int pair = 2 * TLanes.Count,
            first = ofTrials.Slopes is null ? 1 : 0,
            count = (ofTrials.Values is null ? 1 : 2) - first;
        for (int register = 0; register < trials.Registers; register++)
        {
            if (near.Wavenumber.Imaginary == 0)
            {
                Evaluate<Lossless>(trials[register * TLanes.Count]);
            }
            else
            {
                Evaluate<Lossy>(trials[register * TLanes.Count]);
            }

            T* target = sums.Start + (first * RowLength) + (register * pair);
            slopes?.SumOverTests(
                kernels.Start + (first * pair),
                count,
                Kernels * pair,
                new(target, 2 * RowLength, RowLength)
            );
            target += 2 * RowLength * ofTests.SlopeCount;
            values?.SumOverTests(
                kernels.Start + ((2 + first) * pair),
                count,
                Kernels * pair,
                new(target, 2 * RowLength, RowLength)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverTrials(Rule rule, int firstPoint, Span<Complex> block)
    {
        var (slopes, values) = (Table(ofTrials.Slopes, rule), Table(ofTrials.Values, rule));
        double perLength = 1 / near.Boxes.Side,
            ofValues = near.Sign * SphericalWave.Factor * perLength;
        for (int function = 0; function < ofTests.Count; function++, block = block[ofTrials.Count..])
        {
            T* row = sums.Start + (2 * function * RowLength);
            double factor = function < ofTests.SlopeCount ? ofValues * perLength : ofValues;
            slopes?.SumOverTrials(row, firstPoint, factor * perLength, block);
            values?.SumOverTrials(row + RowLength, firstPoint, factor, block[ofTrials.SlopeCount..]);
        }
    }

    /// <summary>
    /// The kernels between each test point and a register of trial points, without G's factor. With u = 1 / r, and a
    /// and b the cosines of the normals to x - y: G' = (ik - u) G, and both normal derivatives together give
    /// ((3ab - n.m) (ik - u) u + ab k^2) G.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate<TLoss>(T* trial)
        where TLoss : struct, ILoss
    {
        Complex phase = near.Wavenumber * near.Boxes.Side;
        LaneComplex<TLanes, T> square = new((Scalar<T>)(phase * phase));
        TLanes k = TLanes.Constant(phase.Real),
            loss = TLanes.Constant(phase.Imaginary),
            rate = TLanes.Constant(phase.Real / Math.PI),
            apart = TLanes.Constant(Math.Pow(near.Boxes.Gap + 0.5, 2)),
            one = TLanes.Constant(1);
        T* kernel = kernels.Start;
        for (int point = 0, pair = 2 * TLanes.Count; point < tests.Count; point++, kernel += Kernels * pair)
        {
            T* test = tests[point];
            var steps = PointList<TLanes, T>.Broadcast(test, Leaf) - PointList<TLanes, T>.Load(trial, Leaf);
            var weights = PointList<TLanes, T>.Load(trial, Weight);
            TLanes count =
                TLanes.IfBelow(
                    TLanes.Max(steps.X * steps.X, TLanes.Max(steps.Y * steps.Y, steps.Z * steps.Z)),
                    apart,
                    one,
                    default
                ) - weights.Y;

            // Points of close cells may coincide, where their count is 0.
            var way = PointList<TLanes, T>.Broadcast(test, Position) - PointList<TLanes, T>.Load(trial, Position);
            TLanes r = TLanes.Sqrt(way.Dot(way) + (one - (count * count))),
                u = one / r;
            Phase<TLanes, T>.Rotate(
                TLoss.Damp<TLanes, T>(count * weights.X * PointList<TLanes, T>.Broadcast(test, Weight).X * u, loss, r),
                rate,
                r,
                out var re,
                out var im
            );
            LaneVector<TLanes, T> n = PointList<TLanes, T>.Broadcast(test, Normal),
                m = PointList<TLanes, T>.Load(trial, Normal);
            TLanes a = n.Dot(way) * u,
                b = m.Dot(way) * u,
                both = ((TLanes.Constant(3) * a * b) - n.Dot(m)) * u,
                fall = TLoss.Exists ? u + loss : u,
                slopeRe = default(TLanes) - TLanes.MultiplyAdd(fall, re, k * im),
                slopeIm = (k * re) - (fall * im);
            var ofGreen = TLoss.Exists
                ? a * b * square * new LaneComplex<TLanes, T>(re, im)
                : a * b * square.Real * new LaneComplex<TLanes, T>(re, im);
            TLanes.Store(TLanes.MultiplyAdd(both, slopeRe, ofGreen.Real), kernel);
            TLanes.Store(TLanes.MultiplyAdd(both, slopeIm, ofGreen.Imaginary), kernel + TLanes.Count);
            TLanes.Store(a * slopeRe, kernel + pair);
            TLanes.Store(a * slopeIm, kernel + pair + TLanes.Count);
            b = default(TLanes) - b;
            TLanes.Store(b * slopeRe, kernel + (2 * pair));
            TLanes.Store(b * slopeIm, kernel + (2 * pair) + TLanes.Count);
            TLanes.Store(re, kernel + (3 * pair));
            TLanes.Store(im, kernel + (3 * pair) + TLanes.Count);
        }
    }
}
