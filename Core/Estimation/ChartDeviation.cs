using AbemCluster.Geometry;

namespace AbemCluster.Estimation;

/// <summary>The error in an output that comes from the charts' distance from the CAD surface.</summary>
internal static class ChartDeviation
{
    /// <summary>
    /// The relative error for the worst excitation; 0 if the charts are the surface. By Hadamard's formula, a distance
    /// d changes an output by at most about twice the integral of d |u| |z|, with both as single layers.
    /// </summary>
    public static async Task<double> ErrorAsync(SolvedSystem solved, Output output, DualSolution dual)
    {
        var mesh = solved.Level.Problem.Mesh;
        if (mesh.Map.Atlas is not { Deviations: [_, ..] })
        {
            return 0;
        }

        var (z, most) = (solved.Moduli(dual.Nodal), 0.0);
        foreach (var (density, size) in solved.Level.Densities.Zip(output.Sizes))
        {
            var u = solved.Moduli(density);
            double integral = await solved.Patch.Mesh.SumAsync(element =>
                mesh.Areas[element] * On(mesh, element) * u.Both(element) * z.Both(element)
            );
            most = Math.Max(most, 2 * integral / size);
        }

        return most;
    }

    /// <summary>The mean distance over the surface.</summary>
    public static double Mean(Mesh mesh) =>
        mesh.Map.Atlas is { Deviations: [_, ..] }
            ? mesh.Areas.Select((area, element) => area * On(mesh, element)).Sum() / mesh.Areas.Sum()
            : 0;

    private static double On(Mesh mesh, int element) => mesh.Map.Atlas!.DeviationOf((int)mesh.Map.Parts[element].Chart);
}
