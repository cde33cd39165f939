using System.Text.Json.Serialization;

namespace AbemCluster.Problems;

/// <summary>A tolerance on single values. The levels at the points always count.</summary>
/// <param name="Tolerance">The most that an echo or a level may be off, in dB.</param>
/// <param name="Floor">
/// A value that is more dB than this below the main lobe, or the loudest point, is only held to the absolute error of
/// one at that floor.
/// </param>
internal sealed record DecibelTolerance(double Tolerance, double Floor = DecibelTolerance.UsualFloor)
{
    public const double UsualFloor = 40;

    /// <summary>Whether the job's directions count.</summary>
    public bool OfDirections { get; init; }

    /// <summary>Whether each plane wave's backscatter counts.</summary>
    public bool OfEchoes { get; init; }

    /// <summary>The relative error that can change a level by the tolerance.</summary>
    [JsonIgnore]
    public double Relative => 1 - Math.Pow(10, -Tolerance / 20);

    /// <summary>The most that a relative error changes a level.</summary>
    public static double? Decibels(double? relative) => relative < 1 ? -20 * Math.Log10(1 - relative.Value) : null;
}
