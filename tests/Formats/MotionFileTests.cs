using AbemCluster.Formats.Loads;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Formats;

public sealed class MotionFileTests : IDisposable
{
    private const string Header = "x,y,z,re_vx,im_vx,re_vy,im_vy,re_vz,im_vz";

    private static readonly Mesh Box = Shapes.Cube().Refined(1);
    private static readonly MotionFiles Writer = new(Box, Velocity, 100, 250);

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("v.csv", false)]
    [InlineData("v.vtu", false)]
    [InlineData("v.vtu", true)]
    [InlineData("v.msh", false)]
    [InlineData("v.msh", true)]
    public async Task EachFormatGivesTheVectorsInOurConventionAndInMetres(string name, bool onCells)
    {
        string path =
            name == "v.csv" ? scratch.Write(name, Writer.Csv()) : await Writer.MeshAsync(scratch, name, onCells);

        var (loadCase, field) = Assert.Single(
            new LoadFiles(LengthUnit.Millimetre, TimeConvention.Plus).Fields(path, null, null)
        );

        Assert.Null(loadCase);
        AssertVelocity(field, factor: 1e-3, metres: 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APunchFileGivesEachSubcaseInTheBasicSystem(bool byGrid)
    {
        var cases = new LoadFiles().Fields(
            scratch.Write("v.pch", Writer.Punch(byGrid, subcases: 2)),
            scratch.Write("v.bdf", Writer.Deck()),
            null
        );

        Assert.Equal(["subcase 1", "subcase 2"], cases.Select(one => one.Case));
        AssertVelocity(cases[0].Field, factor: 1);
        AssertVelocity(cases[1].Field, factor: 2);
    }

    [Fact]
    public async Task ACollectionTakesItsFrequenciesFromItsTimeSteps()
    {
        foreach (int hertz in (int[])[100, 250])
        {
            string path = await new MotionFiles(Box, Velocity, hertz).MeshAsync(scratch, $"{hertz}.vtu");
            File.WriteAllText(path, File.ReadAllText(path).Replace($"_{hertz}Hz", "", StringComparison.Ordinal));
        }

        string collection = scratch.Write(
            "v.pvd",
            """
            <VTKFile><Collection>
              <DataSet timestep="250" file="250.vtu"/>
              <DataSet timestep="100" file="100.vtu"/>
            </Collection></VTKFile>
            """
        );

        AssertVelocity(new LoadFiles().Fields(collection, null, TimeConvention.Plus)[0].Field, factor: 1);
        Assert.Contains(
            "Give --time-convention",
            Assert.Throws<InputException>(() => new LoadFiles().Fields(collection, null, null)).Message
        );
    }

    [Fact]
    public void DataOnCellsOfSecondOrderKeepThatOrder()
    {
        Point3[] nodes = [new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(0.5, 0, 0), new(0.5, 0.5, 0), new(0, 0.5, 0)];
        string Rows(Func<Point3, string> text) => string.Join('\n', nodes.Select((x, n) => $"{n + 1} {text(x)}"));
        string view = $"$NodeData\n1\n\"v\"\n1\n50\n3\n0\n3\n6\n{Rows(x => $"0 0 {x.X * x.Y}")}\n$EndNodeData\n";
        string path = scratch.Write(
            "v.msh",
            $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n{Rows(x => $"{x.X} {x.Y} 0")}\n$EndNodes\n"
                + $"$Elements\n1\n1 9 0 1 2 3 4 5 6\n$EndElements\n{view}{view}"
        );

        var field = new LoadFiles().Fields(path, null, TimeConvention.Minus)[0].Field;

        // The view's second step is the imaginary part.
        Near.Relative(new Complex(0.06, 0.06), At(field, 50, new(0.2, 0.3, 0))[2], 2e-2);
    }

    [Theory]
    [InlineData(
        $"{Header}\n0,0,0,1,0,0,0,0,0\n1,0,0,NaN,0,0,0,0,0",
        "Line 3: expected a finite number, but found 'NaN'"
    )]
    [InlineData($"{Header}\n0,0,0,1,0,0,0,0,0\n0,0,0,2,0,0,0,0,0", "Line 3: the point (0, 0, 0) is listed again")]
    [InlineData(
        $"{Header},f\n0,0,0,1,0,0,0,0,0,5\n1,0,0,1,0,0,0,0,0,5\n0,0,0,1,0,0,0,0,0,6",
        "(1, 0, 0) is missing or incomplete at 6 Hz"
    )]
    [InlineData($"{Header},f (kHz)\n0,0,0,1,0,0,0,0,0,5", "column 10 has the unit 'kHz'")]
    [InlineData($"{Header},freq_khz\n0,0,0,1,0,0,0,0,0,5", "must stand in the column frequency_hz")]
    [InlineData($"{Header}\nmm,mm,mm\n0,0,0,1,0,0,0,0,0", "column 1 has the unit 'mm'")]
    [InlineData("x,y,z,re_vx,re_vy,re_vz,im_vx,im_vy\n0,0,0,1,0,0,0,0", "there is no column im_vz")]
    [InlineData("x,y,z,vx,vy,vz,phase_x,phase_y,phase_z\n0,0,0,1,0,0,0,0,0", "further columns")]
    public void ATableThatCouldBeMisreadIsRefused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() => new LoadFiles().Fields(scratch.Write("v.csv", text), null, null))
                .Message
        );

    [Theory]
    [InlineData("v.vtu", false, "The value at the node (1, 1, 1) is not a finite number at 250 Hz")]
    [InlineData("v.msh", true, "with a corner at")]
    public async Task NaNInAMeshFileIsRefusedWithItsPlace(string name, bool onCells, string cause)
    {
        var writer = new MotionFiles(
            Box,
            (hertz, x) => (hertz > 200 && x.X + x.Y + x.Z > (onCells ? 2.5 : 2.9) ? double.NaN : 1, x),
            100,
            250
        );
        string path = await writer.MeshAsync(scratch, name, onCells);

        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => new LoadFiles().Fields(path, null, TimeConvention.Plus)).Message
        );
    }

    [Fact]
    public void APunchFileThatIsCutOffIsRefused()
    {
        string[] lines = Writer.Punch(byGrid: false).Split('\n');
        string deck = scratch.Write("v.bdf", Writer.Deck());

        Assert.Contains("cut off", Refusal(lines[..^2]));
        Assert.Contains("is missing or incomplete at 250 Hz", Refusal(lines[..^5]));

        string Refusal(string[] kept) =>
            Assert
                .Throws<InputException>(() =>
                    new LoadFiles().Fields(scratch.Write("v.pch", string.Join('\n', kept)), deck, null)
                )
                .Message;
    }

    [Theory]
    [InlineData("frequency_hz,re,im\n100,1,2\n200,3,6")]
    [InlineData("Lining A\n\nIm(Z);Frequency (Hz);Re(Z)\n6,0;200;3\n2;100,0;1\n")]
    [InlineData("# f real imag\nHz Pa*s/m Pa*s/m\n1e2 1 2\n# peak\n2e2 3 6")]
    public void ATableOverFrequencyIsLinearBetweenItsRowsAndEndsThere(string text)
    {
        var files = new LoadFiles();
        var table = files.Table(scratch.Write("z.csv", text), null, "Pa s/m");

        Assert.Equal(new(1.5, 3), table.At(125));
        Assert.Contains("has no value at 201 Hz", Assert.Throws<InputException>(() => table.At(201)).Message);
        Assert.Contains("exp(-iwt)", Assert.Single(files.Warnings));
        Assert.Equal(new(3, -6), files.Table(scratch["z.csv"], TimeConvention.Plus, "Pa s/m").At(200));
    }

    [Theory]
    [InlineData("100,1,2\n200,3,6", "needs a header")]
    [InlineData("f,re,reactance\n100,1,2", "no column is the imaginary part")]
    [InlineData("f,re,im\n100,1,2\n100,1,3", "Lines 2 and 3 have the same frequency")]
    [InlineData("f,re [kPa s/m],im\n100,1,2", "column 2 has the unit")]
    public void ATableOverFrequencyThatCouldBeMisreadIsRefused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => TableFile.Read(scratch.Write("z.csv", text), "Pa s/m")).Message
        );

    public void Dispose() => scratch.Dispose();

    private static (Complex, Point3) Velocity(double hertz, Point3 x) =>
        (new(hertz / 100, 0.5), new(x.Y, 1 - x.Z, x.X + 2));

    private static Complex[] At(VelocityField field, double hertz, Point3 point) =>
        [
            .. Enumerable
                .Range(0, 3)
                .Select(axis =>
                    field.Factor(hertz)
                    * field
                        .Sites.At(point)
                        .Weights.Aggregate(Complex.Zero, (sum, one) =>
                            sum + (one.Weight * field.At(hertz)[(3 * one.Site) + axis])
                        )
                ),
        ];

    /// <summary>The field is linear, so every way to interpolate gives it at the centroids.</summary>
    private static void AssertVelocity(VelocityField field, double factor, double metres = 1)
    {
        Assert.Equal([100, 250], field.Hertz);
        foreach (var centroid in Box.Elements.Select(element => element.Centroid))
        {
            var (amplitude, vector) = Velocity(250, centroid);
            Near.Relative(
                Enumerable.Range(0, 3).Select(axis => factor * amplitude * vector[axis]),
                At(field, 250, metres * centroid),
                1e-4
            );
        }
    }
}
