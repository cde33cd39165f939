using System.Runtime.InteropServices;
using AbemCluster.Problems;

namespace AbemCluster.Equations;

/// <summary>Finds the <see cref="Coupling"/> of each element of a problem. Elements that are alike share one.</summary>
internal static class Couplings
{
    /// <param name="problem">The problem.</param>
    /// <param name="radius">The R in tau = 1 / R - ik.</param>
    public static Coupling[] Of(ScatteringProblem problem, double radius)
    {
        var mesh = problem.Mesh;
        Dictionary<Setting, Coupling> known = [];
        return
        [
            .. problem.Parts.OfElement.Select(
                (part, element) =>
                {
                    var setting = new Setting(
                        part,
                        problem.ElementSides[element],
                        problem.ElementsClosed[element],
                        mesh.Mirrors.HoldingElement(mesh, element),
                        problem.HasFluidBodies ? problem.Regions.OfElements[element] : default
                    );
                    return CollectionsMarshal.GetValueRefOrAddDefault(known, setting, out _) ??= Create(
                        problem,
                        setting,
                        radius
                    );
                }
            ),
        ];
    }

    private static Coupling Create(ScatteringProblem problem, Setting setting, double radius)
    {
        var (condition, front) = (problem.Parts.Conditions[setting.Part], setting.Regions.Facing);
        var (role, density, k) = (
            RoleOf(problem, condition, setting),
            problem.DensityRatio(front),
            problem.WaveIn(front).Wavenumber.Real
        );
        var (p, q, g) = condition.Robin(k, problem.Fluids[front]);
        int back = role == ElementRole.Interface ? setting.Regions.Inside : Regions.Solid;
        return new(
            role,
            setting.Side,
            role == ElementRole.Transparent ? (0, 1, 0) : (p, q, condition.Drives ? g / Math.Sqrt(density) : 0),
            new(1 / radius, -k)
        )
        {
            Front = (front, density),
            Back = (back, back == Regions.Solid ? 1 : problem.DensityRatio(back)),
        };
    }

    private static ElementRole RoleOf(ScatteringProblem problem, SurfaceCondition condition, Setting setting) =>
        (condition.Kind, setting) switch
        {
            (ConditionKind.Fluid, _) => setting.Regions.Outside == setting.Regions.Inside
                ? ElementRole.Transparent
                : ElementRole.Interface,
            _ when (setting.Planes & problem.Mesh.Mirrors.SoftPlanes) != 0 => ElementRole.InSoftPlane,
            (ConditionKind.TransferImpedance, _) => setting.Planes == 0
                ? ElementRole.Perforate
                : ElementRole.Transparent,
            (_, { Planes: not 0 }) => ElementRole.InHardPlane,
            _ => setting.IsClosed ? ElementRole.Wall : ElementRole.Sheet,
        };

    /// <summary>All that a coupling depends on. Planes are the mirror planes in which the element lies.</summary>
    private readonly record struct Setting(int Part, int Side, bool IsClosed, int Planes, BodyRegions Regions);
}
