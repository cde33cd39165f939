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
    /// The estimated relative L2 error of the far field and of the field at the points, whichever is larger, for the
    /// worst excitation. It includes the <see cref="InnerError"/>. It is null until a mesh that resolves the wave has
    /// been solved together with its uniform refinement.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? EstimatedError { get; init; }

    /// <summary>
    /// The part of <see cref="EstimatedError"/> that is due to quadrature, compression and GMRES. It is estimated on
    /// every level.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? InnerError { get; init; }

    /// <summary>
    /// If the mesh is flat and looks like a faceted smooth body: the estimated relative L2 share of the far field, or
    /// else of the field at the points, that is due to its facets. <see cref="EstimatedError"/> does not include it.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? GeometryError { get; init; }

    /// <summary>The relative error in the field, over the relative error in the matrix that causes it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Amplification { get; init; }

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

    /// <summary>Whether the far interactions were summed by the multipole method, and not stored.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsMultipole { get; init; }

    /// <summary>The GMRES tolerance used.</summary>
    public double GmresTolerance { get; init; }

    /// <summary>The time for the space, the matrix and the right-hand sides.</summary>
    public TimeSpan AssembleTime { get; init; }

    /// <summary>The time for GMRES and its preconditioner.</summary>
    public TimeSpan SolveTime { get; init; }

    /// <summary>The time for the indicators and the estimated error, with any mesh solved only for that.</summary>
    public TimeSpan EstimateTime { get; init; }

    /// <summary>The time for marking and refinement.</summary>
    public TimeSpan RefineTime { get; init; }

    /// <summary>The size of the stored matrix, over all patches.</summary>
    public long MatrixBytes { get; init; }

    /// <summary>
    /// With a tolerance in dB, the <see cref="EstimatedError"/> is that of the worst value. The error in the norms is
    /// then at most this part of it.
    /// </summary>
    [JsonInclude, JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal double? ShareInNorms { get; init; }

    internal MatrixForm Matrix =>
        IsMultipole ? MatrixForm.Multipole
        : CompressionTolerance is null ? MatrixForm.Dense
        : MatrixForm.Compressed;

    internal TimeSpan Time => AssembleTime + SolveTime + EstimateTime + RefineTime;

    /// <summary>
    /// Whether the estimated error includes an inner error. Estimates of release 0.1.0 do not, and could be far too
    /// small.
    /// </summary>
    internal bool IsChecked => EstimatedError is not null && InnerError is not null;

    internal bool Meets(double? tolerance) => IsChecked && EstimatedError < tolerance;

    /// <summary>This report, with the iterations and times of earlier work on the same level added.</summary>
    internal LevelReport After(LevelReport earlier) =>
        this with
        {
            Iterations = earlier.Iterations + Iterations,
            AssembleTime = earlier.AssembleTime + AssembleTime,
            SolveTime = earlier.SolveTime + SolveTime,
            EstimateTime = earlier.EstimateTime + EstimateTime,
        };
}
