using System.Text;
using AbemCluster.Formats;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Formats;

public sealed class MeshFileTests : IDisposable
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

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("box.msh", "-2 -format msh41")]
    [InlineData("box.msh", "-2 -format msh41 -bin")]
    [InlineData("box.msh", "-2 -format msh41 -save_parametric")]
    [InlineData("box.msh", "-2 -format msh22")]
    [InlineData("box.msh", "-2 -format msh22 -bin")]
    [InlineData("box.msh", "-2 -order 2 -setnumber quads 1")]
    [InlineData("box.msh", "-2 -format msh22 -setnumber groups 1")]
    [InlineData("box.msh", "-3 -format msh22 -setnumber groups 1")]
    [InlineData("box.msh", "-3 -order 2 -bin")]
    [InlineData("box.stl", "-2 -format stl")]
    [InlineData("box.STL", "-2 -format stl -bin")]
    public async Task WhatGmshWritesIsReadAndDamageToItIsRefused(string name, string flags)
    {
        scratch.Write(
            "box.geo",
            """
            SetFactory("OpenCASCADE");
            Box(1) = {1, 1, 1, 1, 2, 3};
            Mesh.MeshSizeMin = 1;
            If (Exists(quads)) Mesh.RecombineAll = 1; EndIf
            If (Exists(groups))
              Physical Surface("all") = {1:6}; Physical Surface("lid") = {6};
              Physical Volume("solid") = {1}; Physical Volume("again") = {1};
            EndIf

            """
        );
        await scratch.RunAsync("gmsh", ["box.geo", "-o", name, .. flags.Split(' ')]);
        byte[] bytes = File.ReadAllBytes(scratch[name]);

        AssertBody(MeshFile.Read(scratch[name]), area: 22, volume: 6);
        Seeded.ForAll(40, random =>
            Assert.Throws<InputException>(() =>
                MeshFile.Read(scratch.Write(name, bytes[..random.Next(bytes.Length - 40)]))
            )
        );
        AssertMutationsNeverCrash(name, bytes);
    }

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

        AssertBody(MeshFile.Read(scratch.Write("block.obj", bytes)), area: 14, volume: 3);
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
        string path = scratch.Write("block.obj", NotchedBlock.Replace(good, bad));
        string message = Assert.Throws<InputException>(() => MeshFile.Read(path)).Message;

        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public async Task APlateBesideAVolumeIsKept()
    {
        scratch.Write(
            "two.geo",
            "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; Rectangle(9) = {0, 0, 2, 2, 2};\n"
        );
        await scratch.RunAsync("gmsh", "two.geo", "-3");

        Near.Relative(6 + 4, MeshFile.Read(scratch["two.msh"]).Area, 1e-12);
    }

    [Fact]
    public void ABinaryStlMayBeginLikeAText()
    {
        var cube = Shapes.Cube();
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Encoding.ASCII.GetBytes("solid cube".PadRight(80)));
        writer.Write(cube.ElementCount);
        foreach (var element in cube.Elements)
        {
            Array.ForEach([default, element.A, element.B, element.C], point =>
                Array.ForEach([point.X, point.Y, point.Z], x => writer.Write((float)x))
            );
            writer.Write((short)0);
        }

        AssertBody(MeshFile.Read(scratch.Write("cube.stl", stream.ToArray())), area: 6, volume: 1);
    }

    public void Dispose() => scratch.Dispose();

    private static void AssertBody(Mesh mesh, double area, double volume)
    {
        Assert.True(mesh.IsClosed);
        Near.Relative(area, mesh.Area, 1e-6);
        Near.Relative(volume, mesh.Volume(), 1e-6);
    }

    private void AssertMutationsNeverCrash(string name, byte[] bytes) => Seeded.ForAll(100, random =>
        {
            byte[] mutated = [.. bytes];
            mutated[random.Next(bytes.Length)] =
                random.Next(2) == 0 ? (byte)random.Next(256) : "0129-. \n"u8[random.Next(8)];

            Assert.True(Record.Exception(() => MeshFile.Read(scratch.Write(name, mutated))) is null or InputException);
        });
}
