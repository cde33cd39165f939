using System.Text;
using AbemCluster.Formats;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Formats;

/// <summary>The formats that hold only polygons: OBJ, STL, OFF and PLY.</summary>
public sealed class MeshFileTests : MeshTestBase
{
    /// <summary>A 2 x 2 x 1 block less a corner, with its six-sided, concave top and bottom as single faces.</summary>
    private const string NotchedBlock = """
        # a notched block
        o block
        v 0 0 0
        v 2 0 0
        v 2 1 0
        v 1 1 0
        v 1 2 0
        v 0 2 0
        v 0 0 1
        v 2.0 0 1.0D0
        v 2 1 1
        v 1 1 1
        v 1 2 1
        v 0 2 1 # the last
        vn 0 0 1
        f 3 2 1 6 5 4
        f -4//1 -3//1 -2//1 \
          -1//1 -6//1 -5//1
        f 1/1 2/2 8/3 7/4
        f 2 3 9 8
        f 3 4 10 9
        f 4 5 11 10
        f 5 6 12 11
        f 1 7 12 6

        """;

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", false, "\r")]
    public void AnObjWithConcaveFacesIsReadHoweverItWasSaved(string encodingName, bool mark, string lineBreak)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] bytes =
        [
            .. mark ? encoding.GetPreamble() : [],
            .. encoding.GetBytes(NotchedBlock.ReplaceLineEndings(lineBreak)),
        ];

        AssertBody(MeshFile.Read(Scratch.Write("block.obj", bytes)), area: 14, volume: 3);
        AssertMutationsNeverCrash("block.obj", bytes);
    }

    [Theory]
    [InlineData("v 2 1 0", "v 2 nan 0", "Line 5: expected a finite number, but found 'nan'")]
    [InlineData("v 2 1 0", "v 2,0 1 0", "Line 5: expected a finite number, but found '2,0'")]
    [InlineData("v 2 1 0", "v 2 1", "Line 5: expected a finite number, but found the end of the line")]
    [InlineData("f 2 3 9 8", "f 2 3 19 8", "Line 20: a face names vertex 19")]
    [InlineData("f 2 3 9 8", "f 2 9 3 8", "crosses itself")]
    [InlineData("f 1 7 12 6\n", "f 1 7 12", "cut off")]
    [InlineData("f 1 7 12 6\n", "f 1 7", "cut off")]
    public void AFaultIsNamedWithItsFileAndPlace(string good, string bad, string cause)
    {
        string path = Scratch.Write("block.obj", NotchedBlock.Replace(good, bad));
        string message = Assert.Throws<InputException>(() => MeshFile.Read(path)).Message;

        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void ObjectsGroupsAndMaterialsAreGroupsWhoseNamesMayBeInALegacyCodePage()
    {
        string text = NotchedBlock
            .Replace("o block", "o Gehäuse links")
            .Replace("f 3 2 1", "g ends bottom\nf 3 2 1")
            .Replace("f -4//1", "g ends\nusemtl felt\nf -4//1")
            .Replace("f 1/1", "g default\nusemtl (null)\nf 1/1");

        Assert.Equal(
            ["Gehäuse links # 14", "bottom # 3", "ends # 6", "felt # 3"],
            Groups(MeshFile.Read(Scratch.Write("block.obj", Encoding.Latin1.GetBytes(text))))
        );
    }

    [Fact]
    public void TheColoursOfATextStlAreSkipped()
    {
        const string Facet = "facet normal 0 0 1 outer loop vertex 0 0 0 vertex 2 0 0 vertex 0 1 0 endloop endfacet";

        Assert.Equal(["lid # 1"], Groups(Read("a.stl", $"solid lid\nCOLOR .2 .4 1\n{Facet}\ncolor 0 0 0\nendsolid")));
    }

    [Fact]
    public void NaNIsNoGroupOfAPly() =>
        Assert.Equal(
            ["3 #3 0.5"],
            Groups(
                Read(
                    "a.ply",
                    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
                        + "element face 2\nproperty list uchar int vertex_indices\nproperty float label\nend_header\n"
                        + "0 0 0\n1 0 0\n0 1 0\n2 2 0\n3 0 1 2 3\n3 1 3 2 NaN"
                )
            )
        );

    [Fact]
    public void TheSolidsOfAnStlAreGroups()
    {
        const string Facet =
            "facet normal -1.#IND nan 0\nouter loop\nvertex 0 0 Z\nvertex 1 0 Z\nvertex 0 1 Z\nendloop\nendfacet";
        var mesh = Read(
            "two.stl",
            $"solid lower part\n{Facet.Replace('Z', '0')}\nendsolid\nsolid\n{Facet.Replace('Z', '1')}\nendsolid x"
        );

        Assert.Equal(["2 #2 0.5", "lower part # 0.5"], Groups(mesh));
    }

    [Theory]
    [InlineData("OFF4 1 0\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3")]
    [InlineData(
        "# made by hand\nCOFF\n\n4 1\n0 0 0 9 9 9 9\n2 0 0 9 9 9 9\n# half\n2 1 0 9 9 9 9\n0 1 0 9 9 9 9\n4 0 1 "
            + "2 3 .5 .5 .5"
    )]
    [InlineData("nOFF 3\n4 1 0\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3")]
    [InlineData("4 1 0\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3")]
    public void OffHasManyHeaders(string text) => Near.Relative(2, Read("plate.off", text).Area, 1e-15);

    [Fact]
    public void APlyMayHaveStripsGroupsAndPropertiesInAnyOrder()
    {
        var mesh = Read(
            "plate.ply",
            """
            ply
            format ascii 1.0
            element face 1
            property list uchar float texcoord
            property int material_index
            property list uchar uint vertex_index
            element vertex 6
            property float z
            property float quality
            property float x
            property float y
            element tristrips 1
            property list int int vertex_indices
            end_header
            2 .5 .5 4 4 0 1 3 2
            0 nan 0 0
            0 1 0 1
            0 1 1 0
            0 1 1 1
            0 1 3 0
            0 1 3 1
            5 2 3 4 5 -1
            """
        );

        Near.Relative(3, mesh.Area, 1e-15);
        Assert.Equal(["4 #4 1"], Groups(mesh));
    }

    [Fact]
    public void AnyConcavePolygonIsCoveredOnceAndCutAlikeFromEveryCorner() => Seeded.ForAll(60, random =>
        {
            int count = random.Next(4, 60);
            Point3[] rim =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(corner => double.SinCosPi(2.0 * corner / count))
                    .Select(angle =>
                        random.Between(0.1, 1) * new Point3(0.6 * angle.CosPi, angle.SinPi, 0.8 * angle.CosPi)
                    ),
            ];
            int[] ring = (0..count).Indices();
            Point3[] centroids = Cut(rim, ring, out double area);

            Near.Relative(ring.Sum(i => rim[i].Cross(rim[(i + 1) % count]).Length / 2), area, 1e-12);
            Assert.Equal(count - 2, centroids.Length);
            Assert.All(Cut(rim, [.. ring.Select(i => (count + 2 - i) % count)], out _), centroid =>
                Assert.Contains(centroids, other => (other - centroid).Length < 1e-12)
            );
        });

    [Fact]
    public void APolygonMayHaveStraightCornersAndABridgeToAHole()
    {
        Point3[] at =
        [
            new(0, 0, 0),
            new(1, 0, 0),
            new(2, 0, 0),
            new(3, 0, 0),
            new(3, 3, 0),
            new(0, 3, 0),
            new(1, 1, 0),
            new(1, 2, 0),
            new(2, 2, 0),
            new(2, 1, 0),
        ];

        Assert.Equal(10, Cut(at, [0, 1, 2, 3, 4, 5, 0, 6, 7, 8, 9, 6], out double area).Length);
        Near.Relative(8, area, 1e-15);
    }

    [Fact]
    public void AnOpenSurfaceWithNoLastLineBreakIsReadWithANote() =>
        Assert.Contains(MeshFile.Read(Scratch.Write("plate.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")).Repairs, note =>
            note.Contains("check that the file is whole")
        );

    [Theory]
    [InlineData(
        "a.obj",
        "v 0 0 0\nv 2 0 0\nv 3 2 0\nv 1 3 0\nv -1 2 0\nf 1 3 5 2 4",
        "Element 1, with a corner at (0, 0, 0)"
    )]
    [InlineData("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3", "Line 6: a face names vertex 3")]
    [InlineData("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 1 2", "more than its header announces")]
    [InlineData("a.msh", "(0 \"a grid\")", "Fluent")]
    [InlineData("a.stl", "version https://git-lfs.example/spec", "Git LFS")]
    [InlineData("a.step", "ISO-10303-21;", "cut off")]
    public void WhatIsNoUsableMeshIsNamed(string name, string text, string cause) =>
        Assert.Contains(cause, Refusal(name, text));

    private Point3[] Cut(Point3[] at, int[] ring, out double area)
    {
        string text =
            string.Concat(at.Select(point => $"v {point.X:R} {point.Y:R} {point.Z:R}\n"))
            + $"f {string.Join(' ', ring.Select(corner => corner + 1))}\n";
        var loose = MeshFile.ReadLoose(Scratch.Write("polygon.obj", text));
        Simplex[] triangles =
        [
            .. loose.Corners.Chunk(3).Select(own => Simplex.Triangle(at[own[0]], at[own[1]], at[own[2]])),
        ];
        area = triangles.Sum(triangle => triangle.AreaVector.Length);
        return [.. triangles.Select(triangle => triangle.Centroid)];
    }
}
