namespace AbemCluster.Operators;

/// <summary>What a patch holds after assembly, or several together.</summary>
/// <param name="Unknowns">The length of its slice of a vector.</param>
/// <param name="Bytes">The size of its blocks.</param>
internal readonly record struct MatrixShare(int Unknowns, long Bytes)
{
    public static MatrixShare Of(MatrixShare[] parts) =>
        new(parts.Sum(part => part.Unknowns), parts.Sum(part => part.Bytes));
}
