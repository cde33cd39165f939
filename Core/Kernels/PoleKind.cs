namespace AbemCluster.Kernels;

/// <summary>What a pole holds beside its position. The value is the count of those numbers.</summary>
internal enum PoleKind
{
    /// <summary>A strength.</summary>
    Monopole = 1,

    /// <summary>A moment.</summary>
    Dipole = 3,

    /// <summary>A moment, and then a strength.</summary>
    Mixed = 4,
}
