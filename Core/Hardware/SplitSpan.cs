namespace AbemCluster.Hardware;

/// <summary>Complex values as all real parts, then all imaginary parts. Padded with zeros to whole vectors.</summary>
internal readonly ref struct SplitSpan(Span<double> real, Span<double> imaginary)
{
    /// <summary>Takes the two halves of <paramref name="parts"/>.</summary>
    public SplitSpan(Span<double> parts)
        : this(parts[..(parts.Length / 2)], parts[(parts.Length / 2)..]) { }

    public Span<double> Real { get; } = real;

    public Span<double> Imaginary { get; } = imaginary;

    public Complex this[int index] => new(Real[index], Imaginary[index]);

    public SplitSpan Slice(int start, int length) => new(Real.Slice(start, length), Imaginary.Slice(start, length));

    public void Clear()
    {
        Real.Clear();
        Imaginary.Clear();
    }
}
