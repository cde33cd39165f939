namespace AbemCluster.Formats;

/// <summary>The most that a file may hold. docs/files.md states these.</summary>
internal static class Limits
{
    public const int MostElements = 50_000_000;

    /// <summary>STL lists three for each triangle.</summary>
    public const int MostNodes = 3 * MostElements;

    /// <summary>In one array, such as the node numbers of all elements.</summary>
    public const int MostValues = 1_500_000_000;

    /// <summary>In a velocity field, over all its frequencies and load cases.</summary>
    public const int MostVelocities = 500_000_000;

    public const int MostPolygonCorners = 10_000,
        MostGroupsOfElement = 100,
        DeepestNesting = 32,
        LongestLine = 1 << 20,
        LargestCaseFile = 16 << 20,
        LargestCadFile = 500 << 20,
        LargestPointFile = 1000 << 20;

    /// <summary>Meshes shrink some ten times. Data that grow beyond this and the allowance are none.</summary>
    public const int MostInflation = 100,
        InflationAllowance = 16 << 20;

    public static int Check(long count, int limit, string what) =>
        count <= limit
            ? (int)count
            : throw new InputException($"The file has more than the limit of {limit:N0} {what}.");
}
