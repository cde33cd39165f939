namespace AbemCluster.Patches;

/// <summary>What a patch holds after assembly.</summary>
/// <param name="Unknowns">The length of its slice of a vector.</param>
/// <param name="Bytes">The size of its blocks.</param>
/// <param name="LargestEntry">The largest real or imaginary part in them.</param>
internal readonly record struct MatrixShare(int Unknowns, long Bytes, double LargestEntry)
{
    public static MatrixShare Of(MatrixShare[] parts) =>
        new(
            parts.Sum(part => part.Unknowns),
            parts.Sum(part => part.Bytes),
            parts.Select(part => part.LargestEntry).Aggregate(Math.Max)
        );
}
