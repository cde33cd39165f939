using AbemCluster.Geometry;
using AbemCluster.Integration.Flat;
using AbemCluster.Integration.General;

namespace AbemCluster.Integration;

/// <summary>
/// The one factory of integrators: the fast paths for flat elements where they apply, and else the general path.
/// </summary>
internal static class Integrators
{
    /// <summary>Between the elements, edges or vertices of a mesh and its elements.</summary>
    public static IRowIntegrator OnSurface(IntegralSettings settings, Mesh mesh) =>
        IsFlat(settings, mesh)
        && (mesh.Dimension == 2 || FlatIntegrators.IsAffine(settings))
        && (settings.Fused == FusedForm.None || (mesh.Dimension == 3 && !settings.Wave.IsLossy))
            ? FlatIntegrators.OnSurface(settings, mesh)
            : GeneralIntegrators.OnSurface(settings, mesh);

    /// <summary>Between points at any distance off the surface and its elements, for either layer.</summary>
    public static IRowIntegrator AtPoints(IntegralSettings settings, Mesh mesh) =>
        IsFlat(settings, mesh) ? FlatIntegrators.AtPoints(settings) : GeneralIntegrators.AtPoints(settings, mesh);

    /// <summary>Whether a <see cref="FusedForm"/> is faster than one operator at a time.</summary>
    public static bool Fuses(Mesh mesh) => mesh.Dimension == 3 || mesh.IsCurved;

    private static bool IsFlat(IntegralSettings settings, Mesh mesh) =>
        mesh.Map.IsFlat && settings.FastPaths.HasFlag(FastPaths.PolynomialLoop);
}
