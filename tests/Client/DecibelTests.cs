using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Client;

public sealed class DecibelTests : IDisposable
{
    private readonly Scratch scratch = new();

    private Results Run => new(scratch["run"]);

    [Fact]
    public async Task ABackscatterThirtyDecibelsBelowTheMainLobeIsWithinATenthOfOne()
    {
        // A sphere with the medium's own impedance reflects next to nothing.
        var series = new SphereSeries(4, BoundaryCondition.Hard, -Point3.Axis(0)) { Admittance = new(0, -4) };
        double back = CsvTables.TargetStrength(series.FarField(Point3.Axis(0)));

        await SolveAsync($"sphere --k 4 --impedance {Fluid.Air.Impedance} --monostatic 0 --tolerance-db 0.1");

        Assert.InRange(CsvTables.TargetStrength(series.FarField(-Point3.Axis(0))) - back, 30, 40);
        Assert.Equal(back, Run.Cell("excitations.csv", "monostatic_ts_db", 0), 0.1);
        Assert.InRange(
            (double)Run.Summary["estimatedErrorDb"]!,
            Math.Abs(back - Run.Cell("excitations.csv", "monostatic_ts_db", 0)),
            0.1
        );
    }

    [Fact]
    public async Task ALevelInAShadowIsMetWhereTheSameErrorInTheNormMissesIt()
    {
        var barrier = new Outlines([(0, -2), (0.2, -2), (0.2, 2), (0, 2)]);
        Point3[] points = [new(-1, 0.3, 0), .. Enumerable.Range(0, 8).Select(n => new Point3(0.25, 0.1 * n, 0))];
        Complex[] scattered = await barrier.Struck(6, 0, new(ConditionKind.Soft), points).Right(FieldKind.Near, points);
        double[] levels =
        [
            .. scattered.Zip(points, (value, x) => Fluid.Air.Level(value + Complex.FromPolarCoordinates(1, 6 * x.X))),
        ];
        scratch.Write("points.csv", string.Join('\n', points.Select(x => $"{x.X},{x.Y}")));
        scratch.Write("barrier.toml", Spectra.CaseOf(barrier));
        const string Flags = "./barrier.toml --bc soft --k 6 --degree 0 --points ./points.csv";

        await SolveAsync($"{Flags} --tolerance {new DecibelTolerance(0.05).Relative}");
        Assert.InRange(WorstMiss(), 0.05, 10);
        await SolveAsync($"{Flags} --tolerance-db 0.05 --floor-db 60");
        Assert.InRange(WorstMiss(), 0, 0.05);

        double WorstMiss() =>
            Run.Column("field.csv", "spl_db").Zip(levels, (level, right) => Math.Abs(level - right)).Max();
    }

    [Fact]
    public async Task InterpolatedEchoesAreWithinTheToleranceToo()
    {
        await SolveAsync(
            $"circle --k log:1:8:60 --impedance {Fluid.Air.Impedance} --monostatic 180 --tolerance-db 0.1 --floor-db 60"
        );

        Assert.InRange(Spectra.Solved(Run), 5, 40);
        Assert.All(Run.Column("excitations.csv", "k").Zip(Run.Column("excitations.csv", "monostatic_ts_db")), row =>
            Assert.Equal(
                CsvTables.TargetStrength(
                    new CircleSeries(row.First, BoundaryCondition.Hard, Point3.Axis(0))
                    {
                        Admittance = new(0, -row.First),
                    }.FarField(-Point3.Axis(0))
                ),
                row.Second,
                0.1
            )
        );
    }

    [Fact]
    public async Task OnlyARunInDecibelsGoesOnInThem()
    {
        await SolveAsync("square --k 2");
        await Assert.ThrowsAsync<InputException>(() => scratch.AbemAsync("resume", "./run", "--tolerance-db", "0.01"));

        await SolveAsync("square --k 2 --tolerance-db 0.5 --floor-db 20");
        await scratch.AbemAsync("resume", "./run", "--tolerance-db", "0.01");

        Assert.InRange((double)Run.Summary["estimatedErrorDb"]!, 0, 0.01);
        Assert.Equal(20, (double)Run.Summary["settings"]!["floorDb"]!);
    }

    [Theory]
    [InlineData("--tolerance-db 0.1 --tolerance 0.1", "cannot be combined")]
    [InlineData("--tolerance-db 0", "between 1e-5 and 6")]
    [InlineData("--floor-db 30", "needs --tolerance-db")]
    [InlineData("--tolerance-db 1 --marking doerfler", "needs the marking auto")]
    public async Task BadTolerancesAreRefused(string flags, string cause) =>
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InputException>(() => SolveAsync($"circle --k 1 {flags}"))).Message
        );

    public void Dispose() => scratch.Dispose();

    private Task<string> SolveAsync(string command) =>
        scratch.AbemAsync(["solve", .. command.Split(' '), "--out", "./run", "--force"]);
}
