using AbemCluster.Formats;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Formats;

/// <summary>Files that Gmsh and meshio write.</summary>
public sealed class OtherWritersTests : MeshTestBase
{
    private const string Box = """
        SetFactory("OpenCASCADE");
        Box(1) = {1, 1, 1, 1, 2, 3};
        Mesh.MeshSizeMin = 1;

        """;

    private const string Named = """
        Physical Surface("all", 1) = {1:6}; Physical Surface("the lid", 2) = {6};
        Physical Volume("solid", 1) = {1}; Physical Volume("again", 3) = {1};

        """;

    [Fact]
    public async Task WhatGmshWritesIsReadAndDamageToItIsRefused()
    {
        await GmshAsync(
            Box + "Mesh 2;",
            ("a.msh", ""),
            ("b.msh", "Mesh.Binary = 1; Mesh.SaveParametric = 1;"),
            ("c.msh", "Mesh.MshFileVersion = 2.2;"),
            ("d.msh", "Mesh.SaveParametric = 0;"),
            ("e.stl", ""),
            ("f.vtk", ""),
            ("g.stl", "Mesh.Binary = 0;"),
            ("h.msh", ""),
            ("i.bdf", "Mesh.BdfFieldFormat = 0;"),
            ("j.msh", "RecombineMesh; SetOrder 2; Mesh.MshFileVersion = 4.1;"),
            ("k.msh", "Delete Meshes; Mesh 3; SetOrder 3;")
        );

        foreach (string name in Directory.GetFiles(Scratch["."], "?.*").Select(path => Path.GetFileName(path)))
        {
            byte[] bytes = File.ReadAllBytes(Scratch[name]);
            AssertBody(MeshFile.Read(Scratch[name]), area: 22, volume: 6);
            Seeded.ForAll(20, random =>
                Assert.True(IsRefusedOrDoubted(TryRead(name, bytes[..random.Next(bytes.Length - 40)])))
            );
            AssertMutationsNeverCrash(name, bytes);
        }
    }

    [Fact]
    public async Task PhysicalGroupsAreKeptWithTheirNames()
    {
        string[] files = await GmshAsync(
            Box + Named + "Mesh 3;",
            ("text4.msh", ""),
            ("text2.msh", "Mesh.MshFileVersion = 2.2;"),
            ("binary2.msh", "Mesh.Binary = 1;"),
            ("parts4.msh", "Mesh.MshFileVersion = 4.1; PartitionMesh 2;")
        );

        Assert.All(files, file => Assert.Equal(["all #1 22", "the lid #2 2"], Groups(MeshFile.Read(file))));
    }

    [Theory]
    [InlineData("Mesh.MshFileVersion = 2.2; Mesh.SaveAll = 1;", "Mesh.SaveAll")]
    [InlineData("", "holds only points, lines")]
    public async Task AConditionOnANamedGroupWithNoSurfaceSaysWhy(string options, string cause)
    {
        string[] files = await GmshAsync(Box + Named + "Physical Curve(\"rim\") = {1}; Mesh 2;", ("a.msh", options));
        var mesh = MeshFile.Read(files[0]).ToMetres(LengthUnit.Millimetre);
        var problem = new ScatteringProblem(mesh, 1, BoundaryCondition.Hard, new PlaneWave(new(1, 0, 0)))
        {
            Conditions = [new(ConditionKind.Soft, 0) { Group = "rim" }],
        };

        string message = Assert.Throws<InputException>(problem.Validate).Message;

        Assert.Matches($"names the group 'rim', but no element of the surface is in it.*{cause}", message);
    }

    /// <summary>Three unit cubes: of prisms, of a hexahedron, and of tetrahedra and pyramids.</summary>
    [Fact]
    public async Task EveryKindOfElementIsReadUpToOrderFive()
    {
        string[] files = await GmshAsync(
            """
            SetFactory("OpenCASCADE");
            Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {2, 0, 0, 1, 1};
            Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
            Box(3) = {4, 0, 0, 1, 1, 1};
            Transfinite Curve{:} = 2; Transfinite Surface{1, 2, 13}; Recombine Surface{2, 13};
            Mesh.SecondOrderLinear = 1; Mesh 3;
            """,
            [
                .. from incomplete in Enumerable.Range(0, 2)
                from order in Enumerable.Range(3, 3)
                select (
                    $"{order}-{incomplete}.msh",
                    $"SetOrder 1; Mesh.SecondOrderIncomplete = {incomplete}; SetOrder {order};"
                ),
            ]
        );

        Assert.All(files, file => AssertBody(MeshFile.Read(file), area: 18, volume: 3));
    }

    [Fact]
    public async Task APlateBesideAVolumeIsKeptAndAWallInsideOneIsNot()
    {
        string[] files = await GmshAsync(
            """
            SetFactory("OpenCASCADE");
            Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1}; Coherence;
            Rectangle(99) = {0, 0, 2, 2, 2};
            Mesh.MeshSizeMin = 1; Mesh 3;
            """,
            ("two.msh", "")
        );
        var mesh = MeshFile.Read(files[0]);

        Near.Relative(10 + 4, mesh.Area, 1e-12);
        Assert.Contains(mesh.Repairs, note => note.Contains("inside the volume"));
    }

    /// <summary>
    /// A cylinder of radius and height 1, with eight elements around. Through the middle nodes it has sixteen sides,
    /// and a node in the wrong place would fold it. Gmsh orders the middle nodes of pyramids rightly only in its
    /// own format.
    /// </summary>
    [Theory]
    [InlineData("Extrude {0, 0, 1} { Surface{1}; }")]
    [InlineData("Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }")]
    [InlineData("Recombine Surface{1}; Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }")]
    [InlineData("Recombine Surface{1}; Extrude {0, 0, 1} { Surface{1}; }", 2)]
    public async Task CurvedVolumesAreSplitThroughTheirMiddleNodes(string extrusion, int forms = 4)
    {
        string[] files = await GmshAsync(
            $$"""
            Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
            Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
            Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
            Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
            {{extrusion}}
            Transfinite Curve{:} = 3; Transfinite Surface{13, 17, 21, 25};
            Physical Volume(1) = {1};
            Mesh 3; SetOrder 2;
            """,
            ("complete.msh", ""),
            ("edges.msh", "Delete Meshes; Mesh.SecondOrderIncomplete = 1; Mesh 3; SetOrder 2;"),
            ("edges.vtk", ""),
            ("edges.bdf", "Mesh.BdfFieldFormat = 2;")
        );

        Assert.All(files[..forms], file =>
            AssertBody(
                MeshFile.Read(file),
                (16 * double.SinPi(1.0 / 8)) + (32 * double.SinPi(1.0 / 16)),
                8 * double.SinPi(1.0 / 8)
            )
        );
    }

    [Fact]
    public async Task WhatMeshioWritesIsRead()
    {
        await GmshAsync(
            Box + "Physical Surface(5) = {1:5}; Physical Surface(8) = {6}; Mesh 2;",
            ("box.msh", "Mesh.MshFileVersion = 2.2;")
        );
        await Scratch.RunAsync(
            "/usr/bin/python3",
            "-c",
            """
            import meshio
            box = meshio.read("box.msh")
            bare = meshio.Mesh(box.points, box.cells)
            for binary in False, True:
                meshio.write(f"tagged-{binary}.vtu", box, binary=binary)
                meshio.write(f"tagged-{binary}.vtk", box, binary=binary)
                meshio.write(f"tagged-old-{binary}.vtk", box, "vtk42", binary=binary)
                meshio.write(f"bare-{binary}.ply", bare, binary=binary)
                meshio.write(f"bare-{binary}.stl", bare, binary=binary)
            meshio.write("tagged-plain.vtu", box, compression=None)
            meshio.write("lzma.vtu", box, compression="lzma")
            for extension in "obj", "off", "nas":
                meshio.write(f"bare.{extension}", bare)
            """
        );
        string[] tagged = Directory.GetFiles(Scratch["."], "tagged*"),
            bare = Directory.GetFiles(Scratch["."], "bare*");

        Assert.Equal((7, 7), (tagged.Length, bare.Length));
        Assert.All([.. tagged, .. bare], file => AssertBody(MeshFile.Read(file), area: 22, volume: 6));
        Assert.All(tagged, file => Assert.Equal(["5 #5 20", "8 #8 2"], Groups(MeshFile.Read(file))));
        Assert.Contains(
            "vtkLZMADataCompressor",
            Assert.Throws<InputException>(() => MeshFile.Read(Scratch["lzma.vtu"])).Message
        );
    }
}
