using AbemCluster.Hardware;

namespace AbemCluster.Solvers;

/// <summary>
/// The least-squares problem min |g - H y| of GMRES, kept triangular by Givens rotations. H has one band below its
/// diagonal for each right-hand side g that it has been given.
/// </summary>
internal sealed class HessenbergProblem
{
    private readonly List<Complex[]> columns = [];
    private readonly List<Rotation> rotations = [];
    private Complex[] rightSide = [];

    public int Count => columns.Count;

    public double Residual => ComplexVectors.ScalarNorm(rightSide.AsSpan(Count));

    /// <summary>Takes over a right-hand side that has one more row than H so far.</summary>
    public void SetRightSide(Complex[] values)
    {
        rotations.ForEach(rotation => rotation.Apply(values));
        rightSide = values;
    }

    /// <summary>Takes over a column with one more row, whose last entry is real. False if H is singular.</summary>
    public bool TryAppend(Complex[] column)
    {
        rotations.ForEach(rotation => rotation.Apply(column));
        if (!(ComplexVectors.ScalarNorm(column.AsSpan(Count)) > 0))
        {
            return false;
        }

        Array.Resize(ref rightSide, column.Length);
        for (int row = column.Length - 2; row >= Count; row--)
        {
            double below = column[row + 1].Real,
                pivot = double.Hypot(column[row].Magnitude, below);
            if (pivot > 0)
            {
                rotations.Add(new(row, column[row] / pivot, below / pivot));
                rotations[^1].Apply(rightSide);
                column[row] = pivot;
            }
        }

        columns.Add(column);
        return true;
    }

    /// <summary>g - H y for the best y.</summary>
    public Complex[] ResidualVector()
    {
        Complex[] residual = [.. rightSide];
        Array.Clear(residual, 0, Count);
        for (int index = rotations.Count - 1; index >= 0; index--)
        {
            rotations[index].Inverse.Apply(residual);
        }

        return residual;
    }

    public Complex[] Solve()
    {
        Complex[] y = rightSide[..Count];
        for (int j = Count - 1; j >= 0; j--)
        {
            y[j] /= columns[j][j].Real;
            for (int i = 0; i < j; i++)
            {
                y[i] -= columns[j][i] * y[j];
            }
        }

        return y;
    }

    /// <summary>It acts on a row and the one below.</summary>
    private readonly record struct Rotation(int Row, Complex Cosine, double Sine)
    {
        public Rotation Inverse => new(Row, Complex.Conjugate(Cosine), -Sine);

        public void Apply(Complex[] values) =>
            (values[Row], values[Row + 1]) = (
                (Complex.Conjugate(Cosine) * values[Row]) + (Sine * values[Row + 1]),
                (Cosine * values[Row + 1]) - (Sine * values[Row])
            );
    }
}
