namespace AbemCluster.Solvers;

/// <summary>The least-squares problem min |beta e1 - H y| of GMRES, kept triangular by Givens rotations.</summary>
internal sealed class HessenbergProblem(double beta)
{
    private readonly List<Complex[]> columns = [];
    private readonly List<(Complex Cosine, double Sine)> rotations = [];
    private readonly List<Complex> rightSide = [beta];

    public int Count => columns.Count;

    public double Residual => rightSide[^1].Magnitude;

    /// <summary>Takes over a column of H, whose last entry is given apart; false if that makes H singular.</summary>
    public bool TryAppend(Complex[] column, double below)
    {
        for (int i = 0; i < rotations.Count; i++)
        {
            var (c, s) = rotations[i];
            (column[i], column[i + 1]) = (
                (Complex.Conjugate(c) * column[i]) + (s * column[i + 1]),
                (c * column[i + 1]) - (s * column[i])
            );
        }

        double pivot = double.Hypot(column[^1].Magnitude, below);
        if (!(pivot > 0))
        {
            return false;
        }

        var (cosine, sine) = (column[^1] / pivot, below / pivot);
        column[^1] = pivot;
        columns.Add(column);
        rotations.Add((cosine, sine));
        rightSide.Add(-sine * rightSide[^1]);
        rightSide[^2] *= Complex.Conjugate(cosine);
        return true;
    }

    public Complex[] Solve()
    {
        Complex[] y = [.. rightSide.Take(Count)];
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
}
