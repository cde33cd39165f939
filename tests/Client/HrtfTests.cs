using System.Text.Json.Nodes;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Client;

public sealed class HrtfTests : IDisposable
{
    private const int Lines = 20;

    private readonly Scratch scratch = new();

    [Fact]
    public async Task ARigidSphereHasItsSeriesAndItsDelayInASofaFile()
    {
        // The left ear is an element, and the right one a microphone just off the surface.
        var sphere = Shapes.ExactSphere();
        int element = Enumerable.Range(0, sphere.ElementCount).MaxBy(one => sphere.Centre(one).Position.Y);
        Point3 left = sphere.Centre(element).Position,
            right = -1.1 * left;
        await scratch.AbemAsync(
            "solve",
            "sphere",
            "--frequency",
            $"10:200:{Lines}",
            "--left-ear",
            Text(left),
            "--right-ear",
            Text(right),
            "--out",
            "./run"
        );

        var run = new Results(scratch["run"]);
        Point3[] ways = Ears.UsualDirections();
        Complex[][] given = [.. run.Values("hrtf.csv").Chunk(ways.Length)];
        int[] some = Indexing.Spread(ways.Length, 20);
        Assert.InRange(Spectra.Solved(run), 5, Lines - 1);
        foreach (var (row, values) in given.Index())
        {
            Near.Relative(
                some.Select(way => Exact(row / 2, row % 2, ways[way])),
                some.Select(way => values[way]),
                1e-2
            );
        }

        var (json, _) = await scratch.RunAsync("mysofa2json", "-c", "run/hrtf.sofa");
        var sofa = JsonNode.Parse(json)!["Variables"]!;
        int side = ways.Index().MaxBy(way => way.Item.Dot(left)).Index;
        Assert.Equal([400], Values("Data.SamplingRate"));
        Assert.Equal(
            0,
            (
                Directions.FromDegrees(Values("SourcePosition")[3 * side], Values("SourcePosition")[(3 * side) + 1])
                - ways[side]
            ).Length,
            5
        );
        double[][] responses = [.. Values("Data.IR").Chunk(2 * Lines).Skip(2 * side).Take(2)];

        // The far ear hears a click (1 + pi / 2) a / c later, and a low tone 3 a / c later.
        double[] peaks = Array.ConvertAll(responses, samples => samples.IndexOf(samples.Max()) / 400.0),
            phases = Array.ConvertAll(responses, samples =>
                samples
                    .Select((x, n) => x * Complex.FromPolarCoordinates(1, -Math.PI * n / Lines))
                    .Aggregate(Complex.Add)
                    .Phase
            );
        Assert.Equal((1 + (Math.PI / 2)) / 343, peaks[1] - peaks[0], 1 / 400.0);
        Assert.Equal(3.0 / 343, (phases[0] - phases[1]) / (2 * Math.PI * 10), 0.15 / 343);
        Near.Relative((Exact(0, 1, ways[side]) / Exact(0, 0, ways[side])).Phase, phases[0] - phases[1], 1e-2);

        double[] Values(string name) => [.. sofa[name]!["Values"]!.AsArray().Select(value => (double)value!)];

        // The total pressure at an ear, in a plane wave that comes from a direction.
        Complex Exact(int line, int ear, Point3 from)
        {
            double k = Fluid.Air.Wavenumber(10 * (line + 1));
            var series = new SphereSeries(k, BoundaryCondition.Hard, -from);
            (Point3 At, double Weight)[] points =
                ear == 1
                    ? [(right, 1)]
                    :
                    [
                        .. Rules
                            .OfDegree(2, 8)
                            .Points.Select(point =>
                                (
                                    sphere.At(element, point.Node).Position,
                                    point.Weight * sphere.At(element, point.Node).Jacobian
                                )
                            ),
                    ];
            return points
                    .Select(point =>
                        point.Weight
                        * (series.Scattered(point.At) + Complex.FromPolarCoordinates(1, -k * from.Dot(point.At)))
                    )
                    .Aggregate(Complex.Add) / points.Sum(point => point.Weight);
        }
    }

    [Fact]
    public async Task ASourceNearbyIsComparedWithItsOwnFieldAtTheOrigin()
    {
        scratch.Write("near.csv", "0,3,0\n2,0,1");
        await scratch.AbemAsync(
            "solve",
            "sphere",
            "--k",
            "1.5",
            "--left-ear",
            "0,1.2,0",
            "--right-ear",
            "0,-1.2,0",
            "--points",
            "./near.csv",
            "--out",
            "./run"
        );
        scratch.Write("ears.csv", "0,1.2,0\n0,-1.2,0");
        await scratch.AbemAsync(
            "solve",
            "sphere",
            "--k",
            "1.5",
            "--bc",
            "hard",
            "--source",
            "2,0,1",
            "--points",
            "./ears.csv",
            "--out",
            "./direct"
        );

        Near.Relative(
            new Results(scratch["direct"])
                .Values("field.csv", "_total")
                .Select(total => total / new PointSource(new(2, 0, 1)).Value(default, 1.5)),
            new Results(scratch["run"]).Values("hrtf.csv").Where((_, row) => row % 2 == 1),
            1e-2
        );
    }

    [Theory]
    [InlineData("--left-ear 0,1,0", "Give both")]
    [InlineData("--left-ear 0,-1.1,0 --right-ear 0,1.1,0", "left ear towards +y")]
    [InlineData("--left-ear 0,0.9,0 --right-ear 0,-1,0", "The left ear lies inside the head")]
    [InlineData("--left-ear drum --right-ear 0,-1,0", "no group 'drum'")]
    [InlineData("--left-ear 0,1,0 --right-ear 0,-1,0 --bc soft", "needs a surface that is hard")]
    public async Task BadEarsAreRefused(string flags, string cause) =>
        Assert.Contains(
            cause,
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    scratch.AbemAsync(["solve", "sphere", "--k", "1", .. flags.Split(' '), "--out", "./run"])
                )
            ).Message
        );

    public void Dispose() => scratch.Dispose();

    private static string Text(Point3 point) => $"{point.X},{point.Y},{point.Z}";
}
