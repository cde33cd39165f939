using AbemCluster.Formats;

namespace AbemCluster.Tests.Formats;

/// <summary>Small files that ask for much memory or time.</summary>
public sealed class LimitTests : MeshTestBase
{
    private const string Many = "40000000",
        Vtk = "# vtk DataFile Version 5.1\n\nBINARY\nDATASET UNSTRUCTURED_GRID\n",
        Points =
            $"<UnstructuredGrid><Piece NumberOfPoints='{Many}'><Points><DataArray type='Float32' "
            + "NumberOfComponents='3'",
        End = "</DataArray></Points></Piece></UnstructuredGrid></VTKFile>";

    [Theory]
    [InlineData("a.msh", $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{Many}\n1 0 0 0")]
    [InlineData("a.msh", $"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 {Many}\n1")]
    [InlineData("a.off", $"OFF\n3 {Many} 0\n0 0 0\n1 0 0\n0 1 0")]
    [InlineData("a.ply", $"ply\nformat binary_big_endian 1.0\nelement vertex {Many}\nproperty float x\nend_header")]
    [InlineData("a.ply", $"ply\nformat ascii 1.0\nelement nothing {Many}{Many}\nend_header")]
    [InlineData("a.vtk", $"{Vtk}POINTS {Many} double\n0")]
    [InlineData("a.vtk", $"{Vtk}CELLS 1 {Many}\nOFFSETS int\n0000\nCONNECTIVITY int\n0")]
    [InlineData("a.vtu", $"<VTKFile>{Points}>0 0 0{End}")]
    [InlineData("a.vtu", $"<VTKFile>{Points} format='binary'>ADicHA==AAAA{End}")]
    public void AHeaderThatClaimsMoreThanItsFileHolds(string name, string text) =>
        AssertCheapRefusal(Scratch.Write(name, text + "\n"), "announce");

    [Fact]
    public void ABinaryStlThatClaimsMoreThanItHolds() =>
        AssertCheapRefusal(
            Scratch.Write("a.stl", [.. new byte[80], .. BitConverter.GetBytes(40_000_000), .. new byte[50]]),
            "announces 40000000"
        );

    /// <summary>The block holds 12 MB of zeros. It is announced truthfully many times, or as a single point.</summary>
    [Theory]
    [InlineData(40, 12_000_000, Many, "100 times the file's size")]
    [InlineData(1, 12_000_000, "1", "announces 12000000 bytes")]
    [InlineData(1, 12, "1", "not of the size that is announced")]
    public void ADecompressionBomb(int blocks, int size, string points, string cause)
    {
        byte[] block = VtuWriter.Deflated(new byte[12_000_000]);
        int[] header = [blocks, size, 0, .. Enumerable.Repeat(block.Length, blocks)];
        string data = Convert.ToBase64String([
            .. header.SelectMany(BitConverter.GetBytes),
            .. Enumerable.Repeat(block, blocks).SelectMany(bytes => bytes),
        ]);

        AssertCheapRefusal(
            Scratch.Write(
                "a.vtu",
                $"<VTKFile compressor='vtkZLibDataCompressor'>{Points.Replace(Many, points)} "
                    + $"format='binary'>{data}{End}"
            ),
            cause
        );
    }

    [Theory]
    [InlineData("<!ENTITY a '0 0 0 '><!ENTITY b '&a;&a;&a;&a;'>")]
    [InlineData("<!ENTITY b SYSTEM 'beside.txt'>")]
    public void AnXmlEntity(string entities) =>
        AssertCheapRefusal(
            Scratch.Write("a.vtu", $"<!DOCTYPE VTKFile [{entities}]><VTKFile>{Points}>&b;{End}"),
            "entities"
        );

    [Theory]
    [InlineData("a.vtu", "<VTKFile>", "<a>", "levels of XML")]
    [InlineData("a.obj", "v 0 0 0\nf", " 1", "corners in one face")]
    [InlineData("a.obj", "v ", "123456789012", "longer than")]
    public void WhatGoesOnAndOn(string name, string start, string piece, string cause) =>
        AssertCheapRefusal(Scratch.Write(name, start + string.Concat(Enumerable.Repeat(piece, 100_000)) + "\n"), cause);

    [Fact]
    public void AFileLargerThanTheWindowIsReadWholeAndItsLinesAreCounted()
    {
        string comments = string.Concat(Enumerable.Repeat("# one of many lines of comment\r\n", 70_000));

        Near.Relative(0.5, Read("a.obj", $"v 0 0 0\r\n{comments}v 1 0 0\r\nv 0 1 0\r\nf 1 2 3").Area, 1e-15);
        Assert.Contains("Line 70001:", Refusal("a.obj", $"{comments}v 0 x 0\r\n"));
    }

    private static void AssertCheapRefusal(string path, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(cause, Assert.Throws<InputException>(() => MeshFile.Read(path)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }
}
