namespace AbemCluster.Levels;

/// <summary>The ways to refine a mesh that need no indicators.</summary>
internal enum StepKind
{
    /// <summary>Every triangle is bisected twice.</summary>
    Uniform,

    /// <summary>Every edge is halved, and the sons are similar to their parents.</summary>
    Regular,

    /// <summary>To the <see cref="FirstMesh"/>.</summary>
    ToSize,

    /// <summary>Until no element is <see cref="Resolution.TooLong"/>.</summary>
    ToWave,

    /// <summary>The same by uniform steps.</summary>
    UniformlyToWave,

    /// <summary>Until the mesh can be compared with its uniform refinement, also beside the sources.</summary>
    ToComparison,
}

/// <summary>A refinement that patches make among themselves.</summary>
internal readonly record struct RefineStep(StepKind Kind)
{
    /// <summary>No step towards a size or the wave leads to more elements.</summary>
    public double MostElements { get; init; } = double.PositiveInfinity;

    /// <summary>The wanted size of an element.</summary>
    public double Size { get; init; }

    /// <summary>For no more elements than this, that size is raised.</summary>
    public double Room { get; init; } = double.PositiveInfinity;
}
