namespace AbemCluster.Formats.Loads;

/// <summary>The time factor for which a file gives complex amplitudes.</summary>
internal enum TimeConvention
{
    /// <summary>exp(-iwt), which is ours.</summary>
    Minus,

    /// <summary>exp(+iwt), as in most structural codes and in measurements. Such values are conjugated.</summary>
    Plus,
}
