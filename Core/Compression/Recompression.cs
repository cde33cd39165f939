using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Compression;

/// <summary>
/// Lowers the rank of U V^T in place. Pivoted Gram-Schmidt on one factor and then the other (Stewart's QLP) comes close
/// to the singular value decomposition, at a fraction of its cost.
/// </summary>
internal sealed unsafe class Recompression<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Term[] terms = [];

    /// <summary>
    /// The columns to keep, for an error of at most <paramref name="tolerance"/> times the Frobenius norm.
    /// </summary>
    public int[] Run(Columns<T> u, Columns<T> v, double tolerance)
    {
        if (terms.Length < u.Count)
        {
            terms = new Term[2 * u.Count];
        }

        var kept = terms.AsSpan(0, u.Count);
        for (int column = 0; column < kept.Length; column++)
        {
            kept[column].Column = column;
        }

        // Until one factor is orthonormal, the terms' norms only estimate that of their sum.
        kept = Orthonormalise(v, u, kept, 0.03 * tolerance);
        kept = Orthonormalise(u, v, kept, tolerance);
        var columns = new int[kept.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i] = kept[i].Column;
        }

        return columns;
    }

    /// <summary>
    /// Makes the columns of a orthonormal, keeps a b^T, and drops the last terms once they are within the tolerance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Term> Orthonormalise(Columns<T> a, Columns<T> b, Span<Term> terms, double tolerance)
    {
        double total = 0;
        foreach (ref var term in terms)
        {
            term.A = Registers<TLanes, T>.Squares(a[term.Column], a.Length).Sum;
            term.B = Registers<TLanes, T>.Squares(b[term.Column], b.Length).Sum;
            total += term.Square;
        }

        for (int done = 0; ; done++)
        {
            double left = BringLargestFirst(terms[done..]);
            if (left <= tolerance * tolerance * total || done == terms.Length)
            {
                return terms[..done];
            }

            T* unit = a[terms[done].Column],
                partner = b[terms[done].Column];
            double length = Math.Sqrt(terms[done].A);
            Registers<TLanes, T>.Scale(unit, new(T.CreateTruncating(1 / length), T.Zero), a.Length);
            Registers<TLanes, T>.Scale(partner, new(T.CreateTruncating(length), T.Zero), b.Length);
            foreach (ref var term in terms[(done + 1)..])
            {
                var part = Registers<TLanes, T>.InnerProduct(unit, a[term.Column], a.Length);
                term.A = double.CreateTruncating(
                    Registers<TLanes, T>.AddMultiple(a[term.Column], -part, unit, a.Length)
                );
                _ = Registers<TLanes, T>.AddMultiple(partner, part, b[term.Column], b.Length);
            }
        }
    }

    /// <summary>Returns the sum of the terms' squared norms.</summary>
    private static double BringLargestFirst(Span<Term> terms)
    {
        double sum = 0;
        foreach (ref var term in terms)
        {
            sum += term.Square;
            if (term.Square > terms[0].Square)
            {
                (term, terms[0]) = (terms[0], term);
            }
        }

        return sum;
    }

    /// <summary>A column of both factors, with its squared length in each.</summary>
    private record struct Term(int Column, double A, double B)
    {
        public readonly double Square => A * B;
    }
}
