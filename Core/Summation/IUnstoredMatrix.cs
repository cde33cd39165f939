using AbemCluster.Spaces;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation;

/// <summary>
/// Maps a run of tests, in spatial order, to values[test, operand, function of the test], however near the sources are.
/// It takes sources for each of the <see cref="IUnstoredMatrix.Parts"/>.
/// </summary>
internal delegate Complex[,,] NearWorker(Range tests, params Sources[] sources);

/// <summary>A matrix that is applied without being stored. Its rows are tests: elements or points.</summary>
internal interface IUnstoredMatrix
{
    /// <summary>The basis of the columns.</summary>
    Basis Space { get; }

    /// <summary>The parts of the basis whose sources a worker takes separately.</summary>
    Basis[] Parts => Space.Parts;

    int FunctionsPerTest { get; }

    /// <summary>The same matrix, between tests and unknowns that lie apart.</summary>
    FarOperator CreateFar();

    /// <summary>A worker for one thread.</summary>
    NearWorker CreateWorker();

    /// <summary>The same matrix between single tests and triangles, for one thread.</summary>
    PairTerm[] CreatePairTerms();
}
