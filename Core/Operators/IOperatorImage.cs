namespace AbemCluster.Operators;

/// <summary>A boundary operator applied to some densities, and tested with discontinuous affine functions.</summary>
internal interface IOperatorImage
{
    /// <summary>
    /// Scratch space for one thread: maps elements to means[element, density, corner] of image times coordinate.
    /// </summary>
    Func<int[], Complex[,,]> CreateWorker();
}
