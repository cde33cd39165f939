using System.Text;
using System.Text.RegularExpressions;
using AbemCluster.Formats;
using AbemCluster.Formats.Meshes.Cad;
using AbemCluster.Geometry;
using static System.Math;

namespace AbemCluster.Tests.Formats.Cad;

/// <summary>Units, names, and files that are not whole.</summary>
public sealed class CadFileTests : CadTestBase
{
    private const string Cube = "Box(1) = {0, 0, 0, 1, 1, 1};",
        Millimetres = "SI_UNIT(.MILLI.,.METRE.)";

    /// <summary>Face 6 is the cube's top, and faces 7 to 9 are the post's side, top and foot.</summary>
    private const string PostInCube = $"{Cube} Cylinder(2) = {{0.5, 0.5, 0.5, 0, 0, 1, 0.25}};";

    [Fact]
    public async Task AStepFileIsInItsOwnUnit()
    {
        string text = await TextAsync("cube.step", Cube);

        AssertSolid(Read("mm.step", text), 6e-6, 1e-9);
        AssertSolid(Read("m.stp", text.Replace(".MILLI.", "$")), 6, 1);
        AssertSolid(Read("feet.STEP", InFeet(text)), 6 * Pow(0.3048, 2), Pow(0.3048, 3));
    }

    [Theory]
    [InlineData("1,2HIN", 0.0254)]
    [InlineData("3,2HFT", 0.3048)]
    public void AnIgesFileIsInItsOwnUnit(string unit, double metres) =>
        Near.Relative(7 * PI * metres * metres, Read("bullet.iges", IgesText.Bullet(unit)).Area, 1e-6);

    [Fact]
    public async Task AUnitIsAppliedOnlyWhereTheFileStatesNone()
    {
        string text = await TextAsync("cube.step", Cube);
        var stated = Read("cube.step", text);

        AssertSolid(stated.ToMetres(LengthUnit.Millimetre), 6e-6, 1e-9);
        AssertSolid((await MeshAsync(Cube)).ToMetres(LengthUnit.Centimetre), 6e-4, 1e-6);
        var error = await Assert.ThrowsAsync<InputException>(() =>
            Scratch.AbemAsync("solve", "./cube.step", "--k", "1", "--unit", "m")
        );
        Assert.Contains("its unit is mm, which makes the model 0.001732 m across, but the unit m was", error.Message);
    }

    [Fact]
    public async Task NamesAndNumbersSurviveFusing()
    {
        string text = await TextAsync("post.step", PostInCube);
        text = Name(text, "ADVANCED_FACE", "", "", "", "", "NONE", "deck", "wall", @"d\X2\00E9\X0\cor 100%s", "foot");
        var mesh = Read("post.step", Name(text, "MANIFOLD_SOLID_BREP", "", "post"));
        var (areas, disc) = (Areas(mesh, 1e-3), PI / 16);

        AssertSolid(mesh, 1e-6 * (6 + (PI / 4)), 1e-9 * (1 + (disc / 2)));
        Assert.Contains(mesh.Repairs, note => note.Contains("fused"));
        Assert.Equal(
            ["1", "2", "3", "4", "5", "6", "7", "8", "deck", "décor 100%s", "post", "wall"],
            areas.Keys.Order(StringComparer.Ordinal)
        );
        (string Name, double Area)[] expected =
        [
            ("deck", 1 - disc),
            ("6", 1 - disc),
            ("wall", PI / 4),
            ("7", PI / 4),
            ("décor 100%s", disc),
            ("post", (PI / 4) + disc),
        ];
        Assert.All(expected, group => Near.Relative(group.Area, areas[group.Name], 1e-6));
        Assert.Equal(["9", "foot"], mesh.EmptyGroups!.Names.Order());
    }

    [Fact]
    public async Task NamesFollowAPartToItsPlaceInAnAssembly()
    {
        string text = await TextAsync("post.step", PostInCube);
        text = Name(text, "ADVANCED_FACE", "", "", "", "", "", "deck", "wall");
        var place = Regex.Matches(text, @"ITEM_DEFINED_TRANSFORMATION\('','',#\d+,#(\d+)\)")[1].Groups[1];
        var origin = Regex.Match(text, $@"#{place} = AXIS2_PLACEMENT_3D\('',#(\d+)").Groups[1];
        text = Regex.Replace(text, $@"#{origin} = [^;]*", $"#{origin} = CARTESIAN_POINT('',(5.,0.,0.))");
        text = new Regex(@"PRODUCT\('[^']*1\.2'").Replace(text, "PRODUCT('mast'");
        var mesh = Read("apart.step", text);

        Assert.Empty(mesh.Repairs);
        Near.Relative(PI / 2, Areas(mesh, 1e-3)["wall"], 1e-6);
        Near.Relative((PI / 2) + (PI / 8), Areas(mesh, 1e-3)["mast"], 1e-6);
        Assert.All(mesh.Groups.Single(group => group.Name == "wall").Elements, element =>
            Assert.InRange(mesh.Centre(element).Position.X, 5e-3, 6e-3)
        );
    }

    [Fact]
    public async Task AColourOnAFaceIsAGroup()
    {
        string text = await TextAsync("can.step", Cylinder);
        string face = Regex.Match(text, @"(#\d+) = ADVANCED_FACE").Groups[1].Value;
        string style = $"""
            #9001 = STYLED_ITEM('',(#9002),{face}); #9002 = PRESENTATION_STYLE_ASSIGNMENT((#9003));
            #9003 = SURFACE_STYLE_USAGE(.BOTH.,#9004); #9004 = SURFACE_SIDE_STYLE('',(#9005));
            #9005 = SURFACE_STYLE_FILL_AREA(#9006); #9006 = FILL_AREA_STYLE('',(#9007));
            #9007 = FILL_AREA_STYLE_COLOUR('',#9008); #9008 = COLOUR_RGB('',1.,0.2,0.);

            """;

        var mesh = Read("can.step", text.Insert(text.LastIndexOf("ENDSEC", StringComparison.Ordinal), style));

        Near.Relative(4 * PI, Areas(mesh, 1e-3)["#ff3300"], 1e-6);
    }

    [Fact]
    public async Task SolidsThatOnlyTouchAreFused()
    {
        var mesh = await MeshAsync($"{Cube} Box(2) = {{1, 0, 0, 1, 1, 1}};");

        AssertSolid(mesh, 10, 2);
        Assert.Equal([1, 3, 4, 5, 6, 8, 9, 10, 11, 12], mesh.Groups.Select(group => group.Number));
    }

    [Fact]
    public async Task NeitherPathsNorNamesNorFilesBesideTheModelSteerGmsh()
    {
        const string Odd = "a\"; Exit; \"b";
        string text = Name(await TextAsync("cube.step", Cube), "ADVANCED_FACE", $"{Odd} /* it''s #1");
        Scratch.Write($"{Odd}.step.opt", "Exit;\n");

        // As a Windows editor may save it, with a comment that holds a quotation mark.
        text = text.Replace("DATA;", "DATA; /* it's; #1 = here */").ReplaceLineEndings("\r\n");
        var mesh = MeshFile.Read(Scratch.Write($"{Odd}.step", [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)]));

        Near.Relative(1, Areas(mesh, 1e-3)[$"{Odd} /* it's #1"], 1e-9);
    }

    [Fact]
    public async Task ASolidWithAFaceMissingIsRefusedWithThePlace()
    {
        string text = Regex.Replace(await TextAsync("can.step", Cylinder), @"(CLOSED_SHELL\('',\(#\d+),#\d+", "$1");

        Assert.Matches(
            @"not closed.* between \(-1, -1, 2\) and \(1, 1, 2\), on the face 1\.",
            Refusal("open.step", text)
        );
    }

    [Fact]
    public async Task AFileThatIsCutOffAnywhereIsRefused()
    {
        (string Name, string Text)[] files =
        [
            ("cut.step", await TextAsync("can.step", Cylinder)),
            ("cut.brep", await TextAsync("can.brep", Cylinder)),
            ("cut.iges", IgesText.Bullet("2,2HMM")),
        ];
        foreach (var (name, text) in files)
        {
            for (int length = text.TrimEnd().Length - 8; length > 170; length -= 97)
            {
                Assert.Contains("cut off", Refusal(name, text[..length]));
            }
        }
    }

    [Theory]
    [InlineData("a.step", "", "is empty")]
    [InlineData("a.iges", " ", "is empty")]
    [InlineData("a.brep", "", "is empty")]
    [InlineData("a.step", "Exit;", "no STEP file")]
    [InlineData("a.igs", "Exit;", "no IGES file")]
    [InlineData("a.brep", "Exit;", "no BREP file")]
    [InlineData("a.stp", "ISO-10303-21;DATA;#1=DOCUMENT_FILE('b.stp');ENDSEC;END-ISO-10303-21;", "other files")]
    [InlineData("a.step", "ISO-10303-21; and so on; END-ISO-10303-21;", "Gmsh could not read it")]
    public void WhatIsNoModelIsNamed(string name, string text, string cause) =>
        Assert.Contains(cause, Refusal(name, text));

    [Fact]
    public async Task AModelWithoutFacesIsRefused() =>
        Assert.Contains("has no faces", Refusal("a.step", await TextAsync("a.step", "Circle(1) = {0, 0, 0, 1};")));

    [Theory]
    [InlineData(@"\X\FC\S\d\\", @"üä\")]
    [InlineData(@"\X4\0001F50A\X0\", "🔊")]
    [InlineData("in\nlet", "inlet")]
    public void TheEscapesOfANameAreResolved(string written, string name) =>
        Assert.Equal(name, new StepFile($"ISO-10303-21;#1=FACE('{written}');END-ISO-10303-21;").Name(1));

    /// <summary>Names the first entities of a type.</summary>
    private static string Name(string text, string type, params string[] names)
    {
        int next = 0;
        return new Regex($@"{type}\(''").Replace(text, _ => $"{type}('{names[next++]}'", names.Length);
    }

    private static string InFeet(string text) =>
        text.Replace(
            $"( LENGTH_UNIT() NAMED_UNIT(*) {Millimetres} );",
            $"""
            ( CONVERSION_BASED_UNIT('FOOT',#9001) LENGTH_UNIT() NAMED_UNIT(#9003) );
            #9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(3.048E+02),#9002);
            #9002 = ( LENGTH_UNIT() NAMED_UNIT(*) {Millimetres} );
            #9003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
            """
        );
}
