namespace AbemCluster.Geometry;

/// <summary>A refined mesh, and how it descends from the coarse one, whose vertices keep their numbers.</summary>
/// <param name="Mesh">The fine mesh.</param>
/// <param name="Parents">For each fine element, the coarse element that holds it.</param>
/// <param name="HalvedEdges">For each new vertex, in order, the ends of the coarse edge that it halves.</param>
internal sealed record Refinement(Mesh Mesh, int[] Parents, (int Low, int High)[] HalvedEdges);
