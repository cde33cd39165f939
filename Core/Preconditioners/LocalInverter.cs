using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Summation;

namespace AbemCluster.Preconditioners;

/// <summary>
/// Computes a subdomain's own rows of its inverse, by Gaussian elimination with partial pivoting. The matrix is
/// symmetric, so they are the solutions for the first unit vectors. An instance serves one thread.
/// </summary>
internal sealed unsafe class LocalInverter(INearMatrix near, NearEntries entries, Arena arena)
{
    private AlignedBuffer<double> values = new(0);

    /// <summary>The rows in single precision, each with its real parts and then its imaginary ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public nint Invert(Subdomain subdomain, IEnumerable<SubdomainEntry> foreign)
    {
        var (size, rows) = (subdomain.Unknowns.Length, subdomain.Rows);
        int length = Lanes.RoundUp(size, Vector<double>.Count),
            needed = Block.Length(size, length + rows);
        values = values.Span.Length < needed ? new(2 * needed) : values;
        values.Span[..needed].Clear();
        var system = new Block(values.Span[..needed], length + rows);
        entries(subdomain.Unknowns, system);
        foreach (var (_, row, column, value) in foreign)
        {
            system.Add(row, column, value);
            system.Add(column, row, value);
        }

        near.Complete(subdomain.Unknowns, system);
        for (int row = 0; row < rows; row++)
        {
            system.Row(row).Real[length + row] = 1;
        }

        bool solved = Eliminate(system, size, length, Lanes.RoundUp(length + rows, Vector<double>.Count));
        float* inverse = arena.Take<float>(2 * rows * length);
        new Span<float>(inverse, 2 * rows * length).Clear();
        for (int place = 0; place < rows * size; place++)
        {
            // Where the matrix is singular, the scaling of the basis is all there is.
            var (row, column) = Math.DivRem(place, size);
            Complex value =
                solved ? system.Row(column)[length + row]
                : row == column ? 1
                : 0;
            inverse[(2 * row * length) + column] = (float)value.Real;
            inverse[(((2 * row) + 1) * length) + column] = (float)value.Imaginary;
        }

        return (nint)inverse;
    }

    /// <summary>Replaces the right-hand sides, in the columns from one to another, by the solutions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Eliminate(Block system, int size, int rightSides, int end)
    {
        for (int step = 0; step < size; step++)
        {
            int from = step & -Vector<double>.Count;
            if (!Pivot(system, size, step, from..end))
            {
                return false;
            }

            var pivot = system.Row(step).Slice(from, end - from);
            for (int row = step + 1; row < size; row++)
            {
                ComplexVectors.AddMultiple(system.Row(row).Slice(from, end - from), -system.Row(row)[step], pivot);
            }
        }

        for (int step = size - 1; step > 0; step--)
        {
            var solution = system.Row(step).Slice(rightSides, end - rightSides);
            for (int row = 0; row < step; row++)
            {
                ComplexVectors.AddMultiple(
                    system.Row(row).Slice(rightSides, end - rightSides),
                    -system.Row(row)[step],
                    solution
                );
            }
        }

        return true;
    }

    /// <summary>Brings up the row with the largest entry in a column, and divides it by that entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Pivot(Block system, int size, int step, Range columns)
    {
        var (best, largest) = (step, 0.0);
        for (int row = step; row < size; row++)
        {
            double square = ComplexVectors.Square(system.Row(row)[step]);
            (best, largest) = square > largest ? (row, square) : (best, largest);
        }

        SplitSpan upper = system.Row(step),
            lower = system.Row(best);
        Complex factor = ComplexVectors.Times(1 / largest, Complex.Conjugate(lower[step]));
        for (int column = columns.Start.Value; column < columns.End.Value; column++)
        {
            Complex scaled = factor * lower[column];
            (lower.Real[column], lower.Imaginary[column]) = (upper.Real[column], upper.Imaginary[column]);
            (upper.Real[column], upper.Imaginary[column]) = (scaled.Real, scaled.Imaginary);
        }

        // The basis is scaled to entries of about 1.
        return largest > 1e-24;
    }
}
