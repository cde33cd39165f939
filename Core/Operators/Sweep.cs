using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>
/// Applies an operator without storing it. A test's sums do not depend on which others are swept with it.
/// </summary>
internal static class Sweep
{
    /// <summary>So many elements, with their moments and charges, stay in the second-level cache.</summary>
    public const int Chunk = 256;

    /// <summary>
    /// Calls use(test, start, row) for each test and each chunk of the mesh's elements in spatial order.
    /// </summary>
    public static void Over(
        Mesh mesh,
        IRowIntegrator integrator,
        ReadOnlySpan<Simplex> tests,
        Action<int, int, MomentRow> use
    )
    {
        for (int start = 0; start < mesh.ElementCount; start += Chunk)
        {
            int count = Math.Min(Chunk, mesh.ElementCount - start);
            integrator.Load(mesh, mesh.ElementsInSpatialOrder.AsSpan(start, count));
            for (int test = 0; test < tests.Length; test++)
            {
                use(test, start, integrator.Integrate(tests[test], count));
            }
        }
    }
}
