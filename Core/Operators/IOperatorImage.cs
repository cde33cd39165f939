using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>
/// Maps a run of tests, in spatial order, to values[test, density, function of the test]. It takes sources for each
/// of its <see cref="IOperatorImage.Parts"/>.
/// </summary>
internal delegate Complex[,,] ImageWorker(Range tests, params Sources[] sources);

/// <summary>An operator that is applied without being stored, and tested on elements or at points.</summary>
internal interface IOperatorImage
{
    Basis Space { get; }

    /// <summary>The parts of the basis whose sources a worker takes apart.</summary>
    Basis[] Parts => Space.Parts;

    int FunctionsPerTest { get; }

    /// <summary>The same operator, between tests and unknowns that lie apart.</summary>
    FarOperator CreateFar();

    /// <summary>Scratch space for one thread.</summary>
    ImageWorker CreateWorker();
}
