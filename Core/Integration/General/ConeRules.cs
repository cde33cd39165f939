using AbemCluster.Geometry;

namespace AbemCluster.Integration.General;

/// <summary>
/// A node in t and z of a <see cref="DuffyPlan"/>, with z in the barycentric coordinates of each side.
/// </summary>
internal readonly record struct ConeNode(double T, Point3 OnTest, Point3 OnTrial, double Weight);

/// <summary>The rules in t and z for the general path. An instance serves one thread.</summary>
internal sealed class ConeRules(IntegralSettings settings, ElementMap map)
{
    /// <summary>
    /// The part of the tolerance's digits to which a cone follows the map. Gauss rules gain the rest, since the map's
    /// high terms are small where the kernel is large.
    /// </summary>
    private const double MapDigits = 0.8;

    private static readonly ConeNode[] NoCone = [new(1, default, default, 1)];

    private readonly Dictionary<(SharedCorners, object Radial, int Degree), ConeNode[]> known = [];

    public ConeNode[] For(in Simplex test, in Simplex trial, SharedCorners shared)
    {
        if (shared.Count == 0)
        {
            return NoCone;
        }

        int ofMap = Math.Max(MapDegree(test), MapDegree(trial)),
            dimension = test.Dimension + trial.Dimension - shared.Count;
        var radial = RadialRules.For(settings, shared.Count, dimension, Farthest(test, trial), ofMap, tight: true);
        int degree = (int)Math.Round(double.Hypot(settings.Test.Degree + settings.Trial.Degree, ofMap));
        if (!known.TryGetValue((shared, radial, degree), out var nodes))
        {
            known[(shared, radial, degree)] = nodes = Product(
                shared,
                trial.Dimension == 1 ? RadialRules.AwayFromApex(radial, dimension) : radial,
                Rules.OfAnyDegree(shared.Count - 1, degree)
            );
        }

        return nodes;
    }

    private static ConeNode[] Product(SharedCorners shared, (double Node, double Weight)[] radial, Rule onFace) =>
        [
            .. from z in onFace.Points
            let apex = shared.At(z.Node)
            from t in radial
            select new ConeNode(t.Node, apex.OnTest, apex.OnTrial, z.Weight * t.Weight),
        ];

    private static double Farthest(in Simplex test, in Simplex trial)
    {
        double most = 0;
        for (int corners = 0; corners < 9; corners++)
        {
            most = Math.Max(most, (test[corners / 3] - trial[corners % 3]).Length);
        }

        return most;
    }

    /// <summary>The degree that a curved map adds, through its Jacobian and through the phase of its bend.</summary>
    private int MapDegree(in Simplex simplex) =>
        map.Degree(simplex, Math.Pow(settings.Tolerance, MapDigits))
        + DuffyPlan.WaveDegree(
            settings.Wave.Modulus * simplex.Radius * Math.Pow(map.Decay(simplex), 2),
            settings.Tolerance
        );
}
