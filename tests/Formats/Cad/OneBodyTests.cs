namespace AbemCluster.Tests.Formats.Cad;

public sealed class OneBodyTests : CadTestBase
{
    private const double Tolerance = 1e-2;

    [Fact]
    public async Task ABodyWithARimHasOneFarFieldAsStepAsSecondOrderMeshAndAsSmoothedStl()
    {
        // A hemisphere on a cylinder with a flat end, in millimetres.
        await GmshAsync(
            """
            SetFactory("OpenCASCADE");
            Cylinder(1) = {0, 0, 0, 0, 0, -1000, 1000};
            Sphere(2) = {0, 0, 0, 1000, 0, Pi / 2};
            BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }
            Mesh.MeshSizeMin = 450;
            Mesh.MeshSizeMax = 450;
            """,
            ("body.step", ""),
            ("body.stl", "Mesh 2;"),
            ("body.msh", "SetOrder 2;")
        );

        var exact = await FarFieldAsync("step", "./body.step");
        var faceted = await FarFieldAsync("flat", "./body.stl", "--surface", "flat");

        Near.Relative(exact, await FarFieldAsync("msh", "./body.msh"), Tolerance);
        Near.Relative(exact, await FarFieldAsync("smooth", "./body.stl", "--surface", "smooth"), Tolerance);
        Assert.InRange(SphereSeries.RelativeError(faceted, exact), 2 * Tolerance, 1);
    }

    private async Task<Complex[]> FarFieldAsync(string name, params string[] input)
    {
        string directions = string.Concat(SphereSeries.Directions(30).Select(way => $"{way.X},{way.Y},{way.Z}\n"));
        await Scratch.AbemAsync([
            .. (string[])["solve", .. input, "--unit", "mm", "--k", "1.5", "--tolerance", $"{Tolerance}"],
            .. (string[])["--far-field", Scratch.Write("directions.csv", directions), "--out", $"./{name}"],
        ]);
        return new Results(Scratch[name]).Values("farfield.csv");
    }
}
