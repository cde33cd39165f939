using System.Text.Json.Serialization;

namespace AbemCluster.Adaptivity;

/// <summary>
/// What one level of the adaptive loop found and cost. The four times add up to the level's wall time.
/// </summary>
public sealed record LevelReport
{
    /// <summary>The level, counted from 0.</summary>
    public int Level { get; init; }

    /// <summary>The number of elements.</summary>
    public int Elements { get; init; }

    /// <summary>The size of the linear system.</summary>
    public int Unknowns { get; init; }

    /// <summary>eta², summed over the excitations; null if the system had no unique solution.</summary>
    public double? EtaSquared { get; init; }

    /// <summary>
    /// The estimated relative L2 error of the far field, or inside of the field at points, for the worst excitation. It
    /// is null until two levels resolve the wave and differ enough.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? EstimatedError { get; init; }

    /// <summary>The number of elements marked for refinement.</summary>
    public int Marked { get; init; }

    /// <summary>GMRES iterations, summed over the excitations.</summary>
    public int Iterations { get; init; }

    /// <summary>
    /// If asked for, an estimate from below of the Galerkin matrix's spectral condition number, with no scaling.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Condition { get; init; }

    /// <summary>The quadrature tolerance used.</summary>
    public double QuadratureTolerance { get; init; }

    /// <summary>The compression tolerance used; null if the matrix was dense.</summary>
    public double? CompressionTolerance { get; init; }

    /// <summary>The GMRES tolerance used.</summary>
    public double GmresTolerance { get; init; }

    /// <summary>The time for the space, the matrix and the right-hand sides.</summary>
    public TimeSpan AssembleTime { get; init; }

    /// <summary>The time for GMRES and its preconditioner.</summary>
    public TimeSpan SolveTime { get; init; }

    /// <summary>The time for the indicators and the estimated error.</summary>
    public TimeSpan EstimateTime { get; init; }

    /// <summary>The time for marking and refinement.</summary>
    public TimeSpan RefineTime { get; init; }

    /// <summary>The size of the stored matrix, over all patches.</summary>
    public long MatrixBytes { get; init; }
}
