using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>A layer potential, with the nodal values of its density for each excitation.</summary>
internal sealed record Potential(Space Space, Layer Layer, Complex[][] Densities);
