using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Spaces;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Integration;

/// <summary>What tunes the general path, against identities and against the path without it.</summary>
public sealed class GeneralPathTests
{
    /// <summary>Gauss: at k = 0, K 1 = -1/2. Across a gap, half of that comes from the one face opposite.</summary>
    [Theory]
    [InlineData("plate", 1)]
    [InlineData("plate", 4)]
    [InlineData("wedge", 3)]
    [InlineData("shell", 2)]
    public void TheStaticDoubleLayerOfOneIsMinusAHalfOnAThinBody(string body, int degree)
    {
        const double Tolerance = 1e-4;
        var (mesh, shape) = (Thin(body, 1e-4), new Shape(2, degree));
        var settings = new IntegralSettings(Wave.Around(mesh, 0), Tolerance, shape, new(2, 2))
        {
            Derivative = NormalDerivative.AtTrial,
        };
        int test = mesh.Areas.Index().MaxBy(area => area.Item).Index;
        var (row, masses) = (Row(settings, mesh, test), new ElementMasses(mesh, test, shape));

        for (int i = 0; i < shape.Count; i++)
        {
            var terms =
                from j in Enumerable.Range(0, settings.TrialCount)
                from element in Enumerable.Range(0, mesh.ElementCount)
                select mesh.Areas[element] * row[(((i * settings.TrialCount) + j) * mesh.ElementCount) + element];
            Near.Absolute(-0.5, terms.Aggregate(Complex.Add) / masses.Of(i), 3 * Tolerance);
        }
    }

    /// <summary>The bodies are thin enough for iterated rules, and thick enough for halving to end soon.</summary>
    [Theory]
    [InlineData("plate", FusedForm.Galerkin)]
    [InlineData("shell", FusedForm.Slopes)]
    internal void IteratedRulesAgreeWithHalving(string body, FusedForm form)
    {
        var mesh = Thin(body, 0.03);
        var settings = new IntegralSettings(Wave.Around(mesh, 3), 1e-3, new(2, 2), new(2, 2)) { Fused = form };
        int test = mesh.Areas.Index().MaxBy(area => area.Item).Index;

        Complex[] iterated = Row(settings, mesh, test),
            halved = Row(settings with { FastPaths = FastPaths.All & ~FastPaths.IteratedIntegration }, mesh, test);

        Assert.NotEqual(halved, iterated);
        Near.Relative(halved, iterated, settings.Tolerance);
    }

    /// <summary>The plain path has double precision, remembers nothing, and takes one operator at a time.</summary>
    [Theory]
    [InlineData(128, 0)]
    [InlineData(256, 0.7)]
    [InlineData(512, 0)]
    public void TheFusedFormInSinglePrecisionAgreesWithThePlainPath(int bits, double loss)
    {
        var (mesh, shape) = (CurvedBodies.Torus(), new Shape(2, 2));
        var fused = new IntegralSettings(Wave.Around(mesh, new(2, loss)), 1e-3, shape, shape)
        {
            Fused = FusedForm.Galerkin,
            Width = (VectorWidth)bits,
        };
        Complex[] all = Row(fused, mesh, test: 50);

        Compare(0..6, 0..6, NormalDerivative.Both, sign: -1);
        Compare(0..6, 6..9, NormalDerivative.AtTest);
        Compare(6..9, 0..6, NormalDerivative.AtTrial);
        Compare(6..9, 6..9, NormalDerivative.None);

        void Compare(Range rows, Range columns, NormalDerivative derivative, int sign = 1)
        {
            Shape Of(Range functions) => functions.Length == shape.Count ? shape : shape.Lower;
            var plain = new IntegralSettings(fused.Wave, 1e-4, Of(rows), Of(columns))
            {
                Derivative = derivative,
                FastPaths = FastPaths.None,
            };
            Near.Relative(
                Row(plain, mesh, test: 50),
                from i in rows.Indices()
                from j in columns.Indices()
                from moment in all.Skip(((9 * i) + j) * mesh.ElementCount).Take(mesh.ElementCount)
                select sign * moment,
                fused.Tolerance
            );
        }
    }

    private static Mesh Thin(string body, double thickness) =>
        body == "shell"
            ? CurvedBodies.Cap(thickness)
            : Shapes.Cube().Mapped(x => x with { Z = thickness * x.Z * (body == "wedge" ? (30 * x.X) + 1 : 1) });

    /// <summary>At [moment * elements + element].</summary>
    private static Complex[] Row(IntegralSettings settings, Mesh mesh, int test)
    {
        var integrator = Integrators.OnSurface(settings, mesh);
        integrator.Load(mesh, (0..mesh.ElementCount).Indices());
        var row = integrator.Integrate(mesh.Elements[test], mesh.ElementCount);
        return
        [
            .. from moment in Enumerable.Range(0, settings.MomentCount)
            from element in Enumerable.Range(0, mesh.ElementCount)
            select row[moment][element],
        ];
    }
}
