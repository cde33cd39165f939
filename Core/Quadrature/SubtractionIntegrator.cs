using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>
/// G over any segment or triangle and any triangle, at a cost that stays bounded as they close in on each other: thin
/// bodies, sharp wedges, slivers. The rough part of G is integrated in closed form in y and adaptively in x, and the
/// remainder by a product rule.
/// </summary>
internal sealed class SubtractionIntegrator<TLanes>(IntegralSettings settings) : IPairIntegrator
    where TLanes : struct, ILanes<TLanes, double>
{
    private const int RemainderDegree = 12,
        OuterDegree = 5,
        DeepestLevel = 14;

    /// <summary>
    /// The remainder's kink is k^4 r^3 / 24, and its rule leaves about 1e-5 (k radius)^4 of the integral.
    /// </summary>
    private readonly double largestRadius =
        Math.Min(2, Math.Pow(1e5 * settings.Tolerance, 0.25)) / Math.Abs(settings.Wavenumber);
    private readonly CellPair<GreenRemainder, TLanes, double> remainder = new(settings);
    private readonly Rule[] remainderRules =
    [
        .. Enumerable.Range(0, 3).Select(dimension => Rules.OfDegree(dimension, RemainderDegree)),
    ];
    private readonly Rule[] outerRules =
    [
        .. Enumerable.Range(0, 3).Select(dimension => Rules.OfDegree(dimension, OuterDegree)),
    ];

    public PairMoments Integrate(in Simplex test, in Simplex trial)
    {
        PairMoments moments = default;
        Add(ref moments, Cell.Whole(test), Cell.Whole(trial));
        return moments;
    }

    private void Add(ref PairMoments moments, in Cell test, in Cell trial)
    {
        // The adaptive rule could overlook a source much smaller than its cell.
        if (test.Simplex.Radius > Math.Min(largestRadius, 2 * trial.Simplex.Radius))
        {
            Add(ref moments, test.Half(0), trial);
            Add(ref moments, test.Half(1), trial);
        }
        else if (trial.Simplex.Radius > largestRadius)
        {
            Add(ref moments, test, trial.Half(0));
            Add(ref moments, test, trial.Half(1));
        }
        else
        {
            PairMoments means = default;
            remainder.Place(test.Simplex, trial.Simplex, remainderRules[test.Simplex.Dimension], remainderRules[2]);
            remainder.Means(1, test.Share * trial.Share, ref means);
            AddRoughPart(ref means, test.Simplex, trial.Simplex, Green.Factor * test.Share * trial.Share);
            MomentSum.Add(ref moments, ref means, settings, [test.A, test.B, test.C], [trial.A, trial.B, trial.C]);
        }
    }

    private void AddRoughPart(ref PairMoments means, in Simplex test, in Simplex trial, double weight)
    {
        var potential = new StaticPotential(trial, settings.Wavenumber);
        var whole = Cell.Whole(test);
        double allowed = settings.Tolerance / ((test.Centroid - trial.Centroid).Length + test.Radius + trial.Radius);
        var rough = Refine(potential, whole, Sample(potential, whole), allowed, level: 0);
        for (int i = 0; i < 3; i++)
        {
            for (int j = 0; j < 3; j++)
            {
                means[(i % settings.Test.Count * settings.Trial.Count) + (j % settings.Trial.Count)] +=
                    weight * rough[i][j];
            }
        }
    }

    /// <summary>
    /// The potential is rough only along lines, so a cell of half the size is allowed half the error.
    /// </summary>
    private Table Refine(in StaticPotential potential, in Cell cell, in Table coarse, double allowed, int level)
    {
        int count = 1 << cell.Simplex.Dimension;
        Span<Table> parts = stackalloc Table[4];
        Table fine = default;
        for (int child = 0; child < count; child++)
        {
            parts[child] = Sample(potential, cell.Child(child));
            fine += parts[child];
        }

        if (level == DeepestLevel || fine.DistanceTo(coarse) <= allowed)
        {
            return fine;
        }

        fine = default;
        for (int child = 0; child < count; child++)
        {
            fine += Refine(potential, cell.Child(child), parts[child], allowed / 2, level + 1);
        }

        return fine;
    }

    private Table Sample(in StaticPotential potential, in Cell cell)
    {
        Table sum = default;
        foreach (var (node, weight) in outerRules[cell.Simplex.Dimension].Points)
        {
            Point3 means = weight * cell.Share * potential.Means(cell.Simplex.At(node)),
                shapes = cell.InWhole(node);
            sum += new Table(shapes.X * means, shapes.Y * means, shapes.Z * means);
        }

        return sum;
    }

    /// <summary>Real moments: a row for each test function.</summary>
    private readonly record struct Table(Point3 A, Point3 B, Point3 C)
    {
        public Point3 this[int row] =>
            row == 0 ? A
            : row == 1 ? B
            : C;

        public static Table operator +(in Table x, in Table y) => new(x.A + y.A, x.B + y.B, x.C + y.C);

        public double DistanceTo(in Table other) => (A - other.A).Length + (B - other.B).Length + (C - other.C).Length;
    }
}
