using System.Runtime.CompilerServices;

namespace AbemCluster.Quadrature;

/// <summary>
/// The means, over a pair of simplices, of the kernel times test function i and trial function j. Entry
/// i * (number of trial functions) + j.
/// </summary>
[InlineArray(ShapeFunctions.MostPerElement * ShapeFunctions.MostPerElement)]
internal struct PairMoments
{
    private Complex first;
}
