using AbemCluster.Formats;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Meshes.Gmsh;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Formats;

/// <summary>Elements of second and higher order, taken as curved.</summary>
public sealed class CurvedElementTests : MeshTestBase
{
    /// <summary>The unit square's corners, and points beside the middles of its sides and its diagonal.</summary>
    private const string Grids = """
        GRID,1,,0.,0.,0.
        GRID,2,,1.,0.,0.
        GRID,3,,1.,1.,0.
        GRID,4,,0.,1.,0.
        GRID,12,,.5,-.15,0.
        GRID,23,,1.075,.5,0.
        GRID,13,,.5,.5,.1
        GRID,14,,.5,.5,.11
        GRID,15,,.5,.5,.3
        GRID,16,,.5,.4,0.
        GRID,17,,.25,0.,0.

        """;

    private const string Hexahedron =
            "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 313 323 133 233 013 023 001 002 "
            + "301 302",
        HexahedronFaces =
            "011 021 012 022 311 321 312 322 101 201 102 202 131 231 132 232 110 210 120 220 113 213 123 223 111 211 "
            + "121 221 112 212 122 222";

    /// <summary>
    /// At high orders, Gmsh spaces the nodes of curved faces too unevenly for the full rate. So there it makes straight
    /// elements, whose nodes are then projected.
    /// </summary>
    [Theory]
    [InlineData("Sphere(1) = {0, 0, 0, 1};", 2, 2)]
    [InlineData("Sphere(1) = {0, 0, 0, 1}; Mesh.SecondOrderLinear = 1;", 2, 5)]
    [InlineData("Sphere(1) = {0, 0, 0, 1}; Mesh.RecombineAll = 1;", 2, 2)]
    [InlineData("Circle(1) = {0, 0, 0, 1};", 1, 2)]
    [InlineData("Circle(1) = {0, 0, 0, 1};", 1, 5)]
    public async Task TheDistanceFromTheSphereFallsAtTheRateOfTheOrder(string shape, int dimension, int order)
    {
        await GmshAsync($"SetFactory(\"OpenCASCADE\"); {shape}", ("0.msh", $"Mesh {dimension}; SetOrder {order};"));
        await GmshAsync(
            $"SetFactory(\"OpenCASCADE\"); {shape} Mesh.MeshSizeMax = {(dimension == 2 ? "0.17" : "0.14")};",
            ("1.msh", $"Mesh {dimension}; SetOrder {order};")
        );
        var (coarse, fine) = (Projected("0.msh"), Projected("1.msh"));

        double rate =
            dimension * Math.Log(Error(coarse) / Error(fine), (double)fine.ElementCount / coarse.ElementCount);

        Assert.True(rate > order + 0.7, $"The rate is {rate}.");
        Near.Relative(2 * dimension * Math.PI, fine.Area, 10 * Error(fine));
        Near.Relative(2 * dimension * Math.PI / (dimension + 1), fine.Bodies[0].Volume(fine), 10 * Error(fine));
        Assert.Empty(fine.Repairs);

        Mesh Projected(string name)
        {
            using var stream = File.OpenRead(Scratch[name]);
            var list = GmshReader.Read(stream);
            foreach (ref var node in list.Vertices)
            {
                node = node.Unit();
            }

            return MeshBuilder.Build(list.ToLooseMesh(curved: true));
        }

        double Error(Mesh mesh) =>
            Enumerable
                .Range(0, mesh.ElementCount)
                .Select(element => mesh.At(element, dimension == 2 ? new(0.1, 0.35, 0.55) : new(0.1, 0.9, 0)))
                .Average(point => Math.Abs(point.Position.Length - 1));
    }

    /// <summary>Gmsh spaces the nodes of straight elements evenly, so their positions show their order.</summary>
    [Fact]
    public async Task EveryKindOfElementHasItsNodesWhereGmshPutsThemAndIsFlatIfStraight()
    {
        string[] files = await GmshAsync(
            """
            SetFactory("OpenCASCADE");
            Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {2, 0, 0, 1, 1};
            Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
            Box(3) = {4, 0, 0, 1, 1, 1};
            Transfinite Curve{:} = 2; Transfinite Surface{1, 2, 13}; Recombine Surface{2, 13};
            Mesh.SecondOrderLinear = 1;
            """,
            [
                .. from incomplete in Enumerable.Range(0, 2)
                from order in (int[])[2, 3, 5]
                select (
                    $"{order}-{incomplete}.msh",
                    $"Delete Meshes; Mesh.SecondOrderIncomplete = {incomplete}; Mesh 3; SetOrder {order};"
                ),
            ]
        );

        foreach (string file in files)
        {
            using var stream = File.OpenRead(file);
            var list = GmshReader.Read(stream);
            Assert.Equal(7, list.Cells.ToArray().DistinctBy(cell => cell.Shape.Places).Count());
            foreach (var cell in list.Cells)
            {
                Point3[] at = [.. list.Nodes(cell).ToArray().Select(node => list.Vertices[node])];
                foreach (var (place, position) in cell.Shape.Places!().Zip(at[cell.Shape.Corners..]))
                {
                    var expected = place.Corners.Select(n => place.Weight(n) * at[n]).Aggregate((a, b) => a + b);
                    Assert.InRange((position - expected).Length, 0, 1e-9);
                }
            }

            var (curved, flat) = (ReadCurved(file), MeshFile.Read(file));
            Assert.False(curved.IsCurved || flat.IsFlattened);
            Assert.Equal(flat.Vertices, curved.Vertices);
            Assert.Equal(flat.AllCorners, curved.AllCorners);
        }
    }

    [Fact]
    public async Task TheRoundingOfAShortFieldIsNoCurvature()
    {
        string[] files = await GmshAsync(
            """
            SetFactory("OpenCASCADE");
            Box(1) = {-1, -1, -1, 1, 2, 3}; Rotate {{1, 2, 3}, {0, 0, 0}, 1} { Volume{1}; }
            """,
            ("box.bdf", "Mesh.MeshSizeMin = 1; Mesh 2; SetOrder 2; Mesh.BdfFieldFormat = 1;")
        );

        Assert.False(ReadCurved(files[0]).IsCurved);
    }

    /// <summary>A cylinder of radius and height 1 with eight elements around, of prisms and of hexahedra.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("Recombine Surface{1};")]
    public async Task TheSkinOfCurvedVolumesIsCurved(string recombination)
    {
        string[] files = await GmshAsync(
            $$"""
            SetFactory("OpenCASCADE");
            Disk(1) = {0, 0, 0, 1}; {{recombination}}
            Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }
            Transfinite Curve{1, 3} = 9; Physical Volume(1) = {1};
            """,
            ("fifth.msh", "Mesh 3; SetOrder 5;"),
            ("edges.msh", "Delete Meshes; Mesh.SecondOrderIncomplete = 1; Mesh 3; SetOrder 5;"),
            ("second.msh", "Delete Meshes; Mesh 3; SetOrder 2;"),
            ("second.vtk", ""),
            ("second.bdf", "Mesh.BdfFieldFormat = 2;")
        );

        // A parabola's segment has 4/3 of the area of the triangle in it.
        var (octagon, sixteen) = (4 * double.SinPi(1.0 / 4), 8 * double.SinPi(1.0 / 8));
        Assert.All(files[..2], file => Near.Relative(4 * Math.PI, ReadCurved(file).Area, 1e-6));
        Assert.All(files[2..], file => Near.Relative(octagon + (4 * (sixteen - octagon) / 3), Volume(file), 1e-6));
        Assert.All(files, file => Assert.True(MeshFile.Read(file).IsFlattened));
    }

    /// <summary>
    /// Each cell is the image of VTK's reference cell under a cubic shear, which keeps its volume. The digits are the
    /// coordinates of its nodes times its order. The second hexahedron has the order of VTK 8.
    /// </summary>
    [Theory]
    [InlineData(
        71,
        5,
        1.0 / 6,
        "000 500 050 005 100 200 300 400 410 320 230 140 040 030 020 010 001 002 003 004 401 302 203 104 041 032 023 "
            + "014 101 301 103 201 202 102 131 113 311 122 212 221 011 013 031 012 022 021 110 130 310 120 220 210 "
            + "111 211 121 112"
    )]
    [InlineData(72, 3, 1, Hexahedron + " 331 332 031 032 " + HexahedronFaces)]
    [InlineData(72, 3, 1, Hexahedron + " 031 032 331 332 " + HexahedronFaces)]
    [InlineData(
        73,
        4,
        0.5,
        "000 400 040 004 404 044 100 200 300 310 220 130 030 020 010 104 204 304 314 224 134 034 024 014 001 002 003 "
            + "401 402 403 041 042 043 110 210 120 114 214 124 101 201 301 102 202 302 103 203 303 311 221 131 312 "
            + "222 132 313 223 133 031 021 011 032 022 012 033 023 013 111 211 121 112 212 122 113 213 123"
    )]
    public void LagrangeVolumesKeepTheirShape(int type, int order, double volume, string nodes)
    {
        string file = WriteCell(type, order, nodes, at =>
            at + new Point3(0.2 * at.Y * at.Y * at.Z, 0.3 * at.Z * at.Z * at.Z, 0)
        );

        Near.Relative(volume, Volume(file), 1e-12);
        Assert.True(ReadCurved(file).IsCurved);
    }

    /// <summary>Each lies on the graph of a cubic, and is compared with it between the nodes.</summary>
    [Theory]
    [InlineData(69, 4, "000 400 040 100 200 300 310 220 130 030 020 010 110 210 120")]
    [InlineData(70, 3, "000 300 330 030 100 200 310 320 130 230 010 020 110 210 120 220")]
    [InlineData(68, 4, "000 400 100 200 300")]
    [InlineData(35, 3, "000 300 100 200")]
    public void LagrangeFacesAndLinesKeepTheirShape(int type, int order, string nodes)
    {
        var up = Point3.Axis(type is 69 or 70 ? 2 : 1);
        var mesh = ReadCurved(WriteCell(type, order, nodes, Lifted));

        Point3 point = mesh.At(0, mesh.Dimension == 3 ? new(0.1, 0.3, 0.6) : new(0.3, 0.7, 0)).Position;

        Assert.InRange((Lifted(point - (point.Dot(up) * up)) - point).Length, 0, 1e-14);

        Point3 Lifted(Point3 at) => at + (0.3 * at.X * at.X * (at.X - (2 * at.Y)) * up);
    }

    [Fact]
    public void BezierCellsAreFlatAndSaySo()
    {
        var mesh = ReadCurved(WriteCell(76, 2, "000 200 020 101 111 011", at => at));

        Assert.False(mesh.IsCurved);
        Assert.Contains(mesh.Repairs, note => note.Contains("taken as flat"));
    }

    /// <summary>A side that bulges by b adds 2 b / 3 to the area.</summary>
    [Theory]
    [InlineData("CTRIA6,1,1,1,2,3,12", 0.5 + 0.1)]
    [InlineData("CQUAD8,1,1,1,2,3,4,12,23", 1 + 0.1 + 0.05)]
    [InlineData("CQUAD8,1,1,1,2,3,3,12,23", 0.5 + 0.1 + 0.05)]
    [InlineData("CTRIA6,1,1,1,2,3,12,23\nCTRIA3,2,1,1,3,4", 1 + 0.1 + 0.05)]
    [InlineData("CTRIA6,1,1,1,2,3,17\nCTRIA3,2,1,1,3,4", 1, false)]
    public void NodesMayBeLeftOutOrRepeatedAndOrdersMixed(string elements, double area, bool curved = true)
    {
        var mesh = ReadDeck(elements);

        Near.Relative(area, mesh.Area, 1e-12);
        Assert.Equal(curved, mesh.IsCurved);
    }

    [Theory]
    [InlineData("CTRIA3,1,1,1,3,4\nCTRIA6,2,1,3,1,2,13")]
    [InlineData("CTRIA6,1,1,1,3,4,13\nCTRIA6,2,1,3,1,2,14")]
    public void NeighboursAreBentToOneEdge(string elements)
    {
        var mesh = ReadDeck(elements);

        Assert.All([0, 1], element =>
            Assert.InRange((mesh.At(element, new(0.5, 0.5, 0)).Position - new Point3(0.5, 0.5, 0.1)).Length, 0, 1e-15)
        );
        Assert.Equal(["Edges bent to meet a curved neighbour: 1."], mesh.Repairs);
    }

    [Theory]
    [InlineData("CTRIA6,7,1,1,3,4,13\nCTRIA6,9,1,3,1,2,15", "disagree on their common edge: triangle 7 .* triangle 9")]
    [InlineData("CTRIA6,7,1,1,2,3,16", "folded: the Jacobian of triangle 7")]
    [InlineData("CTRIA6,7,1,1,3,4,15\nCTRIA3,9,1,1,3,4", "same corners, but not the same shape")]
    public void AFaultyElementIsNamed(string elements, string cause) =>
        Assert.Matches(cause, Assert.Throws<InputException>(() => ReadDeck(elements)).Message);

    [Fact]
    public async Task DamageToCurvedElementsNeverCrashes()
    {
        string[] files = await GmshAsync(
            "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 2; Mesh 2;",
            ("a.msh", "SetOrder 3;")
        );

        AssertMutationsNeverCrash("a.msh", File.ReadAllBytes(files[0]), SurfaceTreatment.Auto);
    }

    private static Mesh ReadCurved(string path) => MeshFile.Read(path, SurfaceTreatment.Auto);

    private static double Volume(string path)
    {
        var mesh = ReadCurved(path);
        return mesh.Bodies.Single().Volume(mesh);
    }

    private Mesh ReadDeck(string elements) => ReadCurved(Scratch.Write("a.bdf", $"{Grids}{elements}\nENDDATA\n"));

    private string WriteCell(int type, double order, string nodes, Func<Point3, Point3> image)
    {
        Point3[] points =
        [
            .. nodes.Split(' ').Select(n => image(1 / order * new Point3(n[0] - '0', n[1] - '0', n[2] - '0'))),
        ];
        return Scratch.Write(
            "cell.vtk",
            $"""
            # vtk DataFile Version 4.2
            One cell
            ASCII
            DATASET UNSTRUCTURED_GRID
            POINTS {points.Length} double
            {string.Join('\n', points.Select(at => $"{at.X} {at.Y} {at.Z}"))}
            CELLS 1 {points.Length + 1}
            {points.Length} {string.Join(' ', Enumerable.Range(0, points.Length))}
            CELL_TYPES 1
            {type}

            """
        );
    }
}
