using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Solvers;

/// <summary>A run of rows of the Krylov basis V and of the working vector w.</summary>
internal sealed unsafe class KrylovSlice(int length, Arena arena)
{
    private readonly List<nint> basis = [];
    private readonly double[] working = new double[2 * Lanes.RoundUp(length)];

    /// <summary>Sets w, after its multiple has become the last of so many columns.</summary>
    public void Load(int columns, double scale, ReadOnlySpan<Complex> w)
    {
        if (columns > basis.Count)
        {
            basis.Add((nint)arena.Take<double>(working.Length));
        }

        if (columns > 0)
        {
            TensorPrimitives.Multiply(working, scale, new Span<double>((double*)basis[columns - 1], working.Length));
        }

        ComplexVectors.Split(w, new(working));
    }

    /// <summary>Adds these rows' part of V^H w, over the first <paramref name="count"/> columns.</summary>
    public void AddProjection(int count, SummationGrid grid, Span<Complex> sums)
    {
        for (int column = 0; column < count; column++)
        {
            Complex product = ComplexVectors.Dot(Column(column), new(working), conjugate: true);
            sums[column] += grid.Round(product.Real, product.Imaginary);
        }
    }

    /// <summary>w += sign V y.</summary>
    public void AddCombination(ReadOnlySpan<Complex> y, int sign)
    {
        for (int column = 0; column < y.Length; column++)
        {
            ComplexVectors.AddMultiple(new(working), sign * y[column], Column(column));
        }
    }

    public void Combine(ReadOnlySpan<Complex> y, bool addWorkingVector, Span<Complex> result)
    {
        if (!addWorkingVector)
        {
            Array.Clear(working);
        }

        AddCombination(y, 1);
        CopyWorkingTo(result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyWorkingTo(Span<Complex> result)
    {
        var w = new SplitSpan(working);
        for (int i = 0; i < length; i++)
        {
            result[i] = w[i];
        }
    }

    private SplitSpan Column(int index) => new(new Span<double>((double*)basis[index], working.Length));
}
