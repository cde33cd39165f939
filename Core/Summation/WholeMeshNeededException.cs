namespace AbemCluster.Summation;

/// <summary>
/// Plane waves cannot serve a sum, and the patches' halos are too small for any other way. All patches throw it
/// together, and can then start again with the whole mesh.
/// </summary>
internal sealed class WholeMeshNeededException() : Exception("The sum needs the whole mesh on every patch.");
