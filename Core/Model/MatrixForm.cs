namespace AbemCluster.Adaptivity;

/// <summary>How the matrix is stored, and how the estimator and the field at many points are summed.</summary>
public enum MatrixForm
{
    /// <summary>On each level, the form that is expected to take the least time and memory.</summary>
    Auto,

    /// <summary>Every entry is computed. Time and memory grow as the square of the number of elements.</summary>
    Dense,

    /// <summary>A hierarchical matrix, whose far blocks have low rank. Time and memory grow almost linearly.</summary>
    Compressed,

    /// <summary>
    /// In 3D, a fast multipole method. Only the interactions within about a wavelength are stored, so it suits bodies
    /// of many wavelengths.
    /// </summary>
    Multipole,
}
