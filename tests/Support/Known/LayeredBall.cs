using System.Collections.Concurrent;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using MathNet.Numerics;

namespace AbemCluster.Tests.Support.Known;

/// <summary>
/// Concentric spheres or circles under a plane wave, and their exact field. In each fluid, a mode of order n is
/// A j_n(kr) + B h_n(kr). The ratio of its velocity to its pressure is carried from the centre outwards, and then its
/// size inwards.
/// </summary>
/// <param name="dimension">2 or 3.</param>
/// <param name="wavenumber">That of the medium, without its loss.</param>
/// <param name="direction">The wave's unit direction.</param>
/// <param name="surfaces">From the outermost on. Only the last may be a wall.</param>
internal sealed class LayeredBall(
    int dimension,
    double wavenumber,
    Point3 direction,
    params (double Radius, SurfaceCondition Condition)[] surfaces
)
{
    private readonly ConcurrentDictionary<int, (Complex A, Complex B)[]> modes = [];

    public Fluid Medium { get; init; } = Fluid.Air;

    public ScatteringProblem Problem =>
        new(Shells(), wavenumber, BoundaryCondition.Hard, new PlaneWave(direction))
        {
            Fluid = Medium,
            AutoDegree = true,
            Conditions = [.. surfaces.Select((surface, index) => surface.Condition with { Group = $"{index}" })],
        };

    /// <summary>The medium, and the fluid within each surface.</summary>
    private Fluid[] Fluids =>
        surfaces.Aggregate((Fluid[])[Medium], (outer, surface) => [.. outer, surface.Condition.Inside ?? outer[^1]]);

    private double Omega => wavenumber * Medium.SoundSpeed;

    private int Orders => (int)(1.3 * Fluids.Max(fluid => K(fluid).Magnitude) * surfaces[0].Radius) + 12;

    public KnownProblem Known(params Point3[] points) =>
        KnownProblem.Exact(Problem, points, FarField, point => Total(point) - Incident(point));

    public Complex Incident(Point3 point) => Complex.Exp(Complex.ImaginaryOne * K(Medium) * direction.Dot(point));

    public Complex FarField(Point3 way) =>
        (
            dimension == 3
                ? -Complex.ImaginaryOne / K(Medium)
                : Complex.Sqrt(-2 * Complex.ImaginaryOne / (Math.PI * K(Medium)))
        ) * Sum(way, n => Mode(n)[0].B);

    public Complex Total(Point3 point)
    {
        int layer = surfaces.Count(surface => point.Length < surface.Radius);
        Complex x = K(Fluids[layer]) * point.Length;
        return (layer == 0 ? Incident(point) : 0)
            + Sum(point, n => Complex.Pow(Complex.ImaginaryOne, n) * Radial(n, Mode(n)[layer]));

        Complex Radial(int n, (Complex A, Complex B) mode) =>
            (layer == 0 ? 0 : mode.A * Regular(n, x)) + (mode.B == 0 ? 0 : mode.B * Outgoing(n, x));
    }

    /// <summary>Each surface is a group, named by its number.</summary>
    private Mesh Shells()
    {
        var mesh = CurvedBodies.Together([
            .. surfaces.Select(surface =>
                CurvedBodies.Ellipsoid(surface.Radius * new Point3(1, 1, dimension - 2), degree: 10)
            ),
        ]);
        var each = Enumerable.Range(0, mesh.ElementCount).Chunk(mesh.ElementCount / surfaces.Length);
        return new([.. mesh.Positions], [.. mesh.AllCorners], dimension: dimension)
        {
            Map = mesh.Map,
            Groups = [.. each.Select((elements, surface) => new MeshGroup($"{surface}", null, elements))],
        };
    }

    private Complex K(Fluid fluid) => new(Omega / fluid.SoundSpeed, fluid.Attenuation * Math.Log(10) / 20);

    private Complex Regular(int n, Complex x) =>
        dimension == 2
            ? SpecialFunctions.BesselJ(n, x)
            : Complex.Sqrt(Math.PI / 2 / x) * SpecialFunctions.BesselJ(n + 0.5, x);

    private Complex Outgoing(int n, Complex x) =>
        dimension == 2
            ? SpecialFunctions.HankelH1(n, x)
            : Complex.Sqrt(Math.PI / 2 / x) * SpecialFunctions.HankelH1(n + 0.5, x);

    /// <summary>The pressure and the outward velocity of a radial function.</summary>
    private (Complex P, Complex V) Traces(Func<int, Complex, Complex> radial, int n, Fluid fluid, double radius)
    {
        Complex x = K(fluid) * radius;
        return (
            radial(n, x),
            ((n * radial(n, x)) - (x * radial(n + 1, x))) / (radius * new Complex(0, Omega * fluid.Density))
        );
    }

    /// <summary>A and B in each fluid, for A = 1 in the medium.</summary>
    private (Complex A, Complex B)[] Mode(int n) => modes.GetOrAdd(n, Solve);

    private (Complex A, Complex B)[] Solve(int n)
    {
        var mode = new (Complex A, Complex B)[surfaces.Length + 1];
        mode[^1] = (1, 0);
        for (int layer = surfaces.Length - 1; layer >= 0; layer--)
        {
            var (p, v) = Outside(layer, n, mode[layer + 1]);
            var (j, h) = (
                Traces(Regular, n, Fluids[layer], surfaces[layer].Radius),
                Traces(Outgoing, n, Fluids[layer], surfaces[layer].Radius)
            );
            Complex wronskian = (j.P * h.V) - (j.V * h.P),
                a = ((p * h.V) - (v * h.P)) / wronskian;
            mode[layer] = (a, ((v * j.P) - (p * j.V)) / wronskian);
            for (int inner = layer; inner < mode.Length; inner++)
            {
                mode[inner] = (mode[inner].A / a, mode[inner].B / a);
            }
        }

        return mode;
    }

    /// <summary>The pressure and the velocity just outside a surface, up to a factor if it is a wall.</summary>
    private (Complex P, Complex V) Outside(int surface, int n, (Complex A, Complex B) within)
    {
        var (radius, condition) = surfaces[surface];
        var (j, h) = (
            Traces(Regular, n, Fluids[surface + 1], radius),
            Traces(Outgoing, n, Fluids[surface + 1], radius)
        );
        Complex p = (within.A * j.P) + (within.B * h.P),
            v = (within.A * j.V) + (within.B * h.V);
        return condition.Kind switch
        {
            ConditionKind.Fluid => (p, v),
            ConditionKind.TransferImpedance => (p - (condition.Value * v), v),
            ConditionKind.Soft => (0, 1),
            ConditionKind.Hard => (1, 0),
            ConditionKind.Admittance => (1, -condition.Value),
            _ => (condition.Value, -1),
        };
    }

    /// <summary>In Legendre's polynomials, or in cosines.</summary>
    private Complex Sum(Point3 target, Func<int, Complex> term)
    {
        var (cosine, sum, present, before) = (Math.Clamp(direction.Dot(target.Unit()), -1, 1), Complex.Zero, 1.0, 0.0);
        for (int n = 0; n < Orders; n++)
        {
            sum +=
                (dimension == 3 ? ((2 * n) + 1) * present : (n == 0 ? 1 : 2) * Math.Cos(n * Math.Acos(cosine)))
                * term(n);
            (before, present) = (present, ((((2 * n) + 1) * cosine * present) - (n * before)) / (n + 1));
        }

        return sum;
    }
}
