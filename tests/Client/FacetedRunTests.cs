using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>A faceted sphere from an STL file, as it is and with --surface smooth.</summary>
public sealed class FacetedRunTests : IDisposable
{
    private readonly Scratch scratch = new();

    public FacetedRunTests()
    {
        var sphere = Faceted.Named("sphere", 12).Build();
        new MeshWriter(sphere.Vertices, [.. sphere.AllCorners]).Write(scratch["binary.stl"]);
    }

    private Results Out => new(scratch["out"]);

    [Fact]
    public async Task FlatFacetsGetAGeometryErrorAndAWarningAboveTheTolerance()
    {
        string log = await SolveAsync("--k 1");

        Assert.InRange((double)Out.Summary["geometryError"]! / DistanceFromSeries(), 0.8, 1.25);
        Assert.Matches("warning: .*faceted smooth body.*--surface smooth", log);
        Assert.Contains("geometry error is about", log);
        Assert.Contains("its facets add about", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public async Task ASweepHasTheLargestAndNoWarningBelowTheTolerance()
    {
        string log = await SolveAsync("--k 1,0.1 --tolerance 0.2");

        double[] each = [.. Out.Summary["sweep"]!.AsArray().Select(run => (double)run!["geometryError"]!)];
        Assert.NotEqual(each[0], each[1]);
        Assert.Equal(each.Max(), (double)Out.Summary["geometryError"]!);
        Assert.DoesNotContain("--surface smooth", log);
    }

    [Fact]
    public async Task RoundedFacetsGiveTheSpheresField()
    {
        string log = await SolveAsync("--k 1 --surface smooth --crease-angle 40 --tolerance 3e-3");

        Assert.InRange(DistanceFromSeries(), 0, 3e-3);
        Assert.Null(Out.Summary["geometryError"]);
        Assert.DoesNotContain("warning", log);
    }

    public void Dispose() => scratch.Dispose();

    private Task<string> SolveAsync(string flags) =>
        scratch.AbemAsync($"solve ./binary.stl --bc soft --direction 0,0,1 --out ./out {flags}".Split(' '));

    private double DistanceFromSeries()
    {
        var series = new SphereSeries(1, BoundaryCondition.Soft, new(0, 0, 1));
        double[] x = Out.Column("farfield.csv", "x"),
            y = Out.Column("farfield.csv", "y"),
            z = Out.Column("farfield.csv", "z");
        return SphereSeries.RelativeError(
            Out.Values("farfield.csv"),
            x.Select((_, row) => series.FarField(new(x[row], y[row], z[row])))
        );
    }
}
