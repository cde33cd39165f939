using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Summation;

/// <summary>A view of a complex matrix stored by rows, each a <see cref="SplitSpan"/>.</summary>
internal readonly ref struct Block(Span<double> values, int columns)
{
    public Span<double> Values { get; } = values;

    /// <summary>The number of columns with their padding.</summary>
    public int Stride { get; } = Lanes.RoundUp(columns);

    public static int Length(int rows, int columns) => 2 * rows * Lanes.RoundUp(columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SplitSpan Row(int row) => new(Values.Slice(2 * row * Stride, 2 * Stride));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, Complex value)
    {
        Values[(2 * row * Stride) + column] += value.Real;
        Values[(((2 * row) + 1) * Stride) + column] += value.Imaginary;
    }
}
