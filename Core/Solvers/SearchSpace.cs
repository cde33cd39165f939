using AbemCluster.Hardware;

namespace AbemCluster.Solvers;

/// <summary>
/// The directions Z that GMRES has multiplied, as coordinates in its basis V, so that A Z = V H. With one right-hand
/// side they are V's own columns. Each later one adds a column to V, and starts with all directions found so far. The
/// arithmetic is scalar, so that it has the same bits at every vector width.
/// </summary>
internal sealed class SearchSpace
{
    private readonly HessenbergProblem problem = new();
    private readonly List<Complex[]> directions = [];

    /// <summary>An orthonormal basis of what V has beyond Z: one vector for each right-hand side.</summary>
    private readonly List<Complex[]> unused = [];

    public int Count => problem.Count;

    /// <summary>The norm of the least residual that the directions leave.</summary>
    public double Residual => problem.Residual;

    /// <summary>Starts on a right-hand side, which has added a column to V.</summary>
    public void Start(Complex[] rightSide)
    {
        problem.SetRightSide(rightSide);
        AddUnused(rightSide.Length);
    }

    /// <summary>
    /// The part of the residual that is orthogonal to Z, as a unit vector. <see cref="TryAdd"/> must follow.
    /// </summary>
    public Complex[] NextDirection()
    {
        if (unused.Count > 1)
        {
            Complex[] residual = problem.ResidualVector();
            Complex gathered = ComplexVectors.InnerProduct(unused[0], residual);
            for (int index = 1; index < unused.Count; index++)
            {
                gathered = Gather(
                    unused[index - 1],
                    gathered,
                    unused[index],
                    ComplexVectors.InnerProduct(unused[index], residual)
                );
            }
        }

        return unused[^1];
    }

    /// <summary>Takes that direction's product, which has added a column to V. False if H is singular.</summary>
    public bool TryAdd(Complex[] product)
    {
        if (!problem.TryAppend(product))
        {
            return false;
        }

        directions.Add(unused[^1]);
        unused.RemoveAt(unused.Count - 1);
        AddUnused(product.Length);
        return true;
    }

    /// <summary>The combination of the directions that leaves the least residual.</summary>
    public Complex[] Solve()
    {
        var sum = new Complex[unused[0].Length];
        foreach (var (direction, factor) in directions.Zip(problem.Solve()))
        {
            ComplexVectors.AddMultiple(sum, factor, direction);
        }

        return sum;
    }

    /// <summary>Rotates two orthonormal vectors, so that v points along a u + b v. Returns that sum's length.</summary>
    private static double Gather(Complex[] u, Complex a, Complex[] v, Complex b)
    {
        double length = double.Hypot(a.Magnitude, b.Magnitude);
        (a, b) = length > 0 ? (a / length, b / length) : (0, 1);
        for (int i = 0; i < u.Length; i++)
        {
            (u[i], v[i]) = ((Complex.Conjugate(b) * u[i]) - (Complex.Conjugate(a) * v[i]), (a * u[i]) + (b * v[i]));
        }

        return length;
    }

    private void AddUnused(int columns)
    {
        for (int index = 0; index < unused.Count; index++)
        {
            unused[index] = [.. unused[index], 0];
        }

        unused.Add(new Complex[columns]);
        unused[^1][^1] = 1;
    }
}
