using System.Text;
using System.Text.RegularExpressions;
using AbemCluster.Formats;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Formats;

/// <summary>One body with no symmetry, in every form of file.</summary>
public sealed partial class EveryFormatTests : MeshTestBase
{
    /// <summary>Multiples of 1/32, which even eight columns or single precision hold exactly.</summary>
    private static readonly Mesh Body = new Random(1)
        .Body(refinements: 0)
        .Mapped(at => 1.0 / 32 * new Point3(Math.Round(32 * at.X), Math.Round(32 * at.Y), Math.Round(32 * at.Z)));

    public static TheoryData<string> Forms => [.. MeshWriter.Forms];

    public static TheoryData<string> TextForms =>
        [
            .. MeshWriter.Forms.Where(form =>
                form.StartsWith("text", StringComparison.Ordinal) || Path.GetExtension(form) == ".bdf"
            ),
        ];

    [Fact]
    public async Task TheFarFieldIsTheSameWhateverTheFormatOrderAndNormals()
    {
        Complex[] expected = await FarFieldAsync(Body);
        foreach (var (seed, form) in MeshWriter.Forms.Index())
        {
            Near.Relative(expected, await FarFieldAsync(MeshFile.Read(WriteShuffled(form, seed))), 1e-7);
        }

        static async Task<Complex[]> FarFieldAsync(Mesh mesh)
        {
            var problem = new ScatteringProblem(mesh, 3, BoundaryCondition.Hard, new PlaneWave(new(1, 2, 3)));
            var solution = await problem.SolveAsync(
                Runs.Once() with
                {
                    QuadratureTolerance = 1e-8,
                    GmresTolerance = 1e-10,
                }
            );
            return solution.FarField([new(1, 0, 0), new(0, -1, 0), new(0.6, 0, 0.8)]);
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void ACutIsRefusedOrPointedOutAndNoDamageCrashes(string form)
    {
        byte[] bytes = File.ReadAllBytes(WriteShuffled(form, seed: 0));

        Seeded.ForAll(40, random =>
        {
            // Every other cut is near the end, where most of the mesh has been read.
            int length = bytes.Length - 1 - random.Next(random.Next(2) == 0 ? 60 : bytes.Length);
            var mesh = TryRead(form, bytes[..length]);
            bool cannotBeTold = form == "text.obj" && length > 0 && bytes[length - 1] == '\n';
            Assert.True(
                mesh is null
                    || cannotBeTold
                    || Math.Abs(mesh.Area - Body.Area) < 1e-12
                    || mesh.Repairs.Any(note => note.Contains("is whole")),
                $"A cut after {length} of {bytes.Length} bytes went unnoticed."
            );
        });
        AssertMutationsNeverCrash(form, bytes);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void TheContentTellsTheFormatIfTheNameDoesNot(string form)
    {
        byte[] bytes = File.ReadAllBytes(WriteShuffled(form, seed: 0));
        bool hasSignature = Path.GetExtension(form) is not (".obj" or ".bdf");

        AssertBody(MeshFile.Read(Scratch.Write("mesh", bytes)), Body.Area, Body.Volume());
        AssertBody(
            MeshFile.Read(Scratch.Write(hasSignature ? "mesh.obj" : "mesh.dat", bytes)),
            Body.Area,
            Body.Volume()
        );
    }

    [Theory]
    [MemberData(nameof(TextForms))]
    public void TextIsReadHoweverItWasSaved(string form)
    {
        string text = File.ReadAllText(WriteShuffled(form, seed: 0));
        bool isXml = form == "text.vtu",
            hasColumns = Path.GetExtension(form) == ".bdf";
        byte[][] files =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n") + "\u001a")],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))],
            [.. Encoding.UTF32.Preamble, .. Encoding.UTF32.GetBytes(text.TrimEnd())],
            Encoding.BigEndianUnicode.GetBytes(text.ReplaceLineEndings("\r")),
            Encoding.UTF8.GetBytes(text.ToLowerInvariant()),
            Encoding.UTF8.GetBytes(isXml ? text : text.ToUpperInvariant()),
            Encoding.UTF8.GetBytes(
                hasColumns ? text.Replace("E+0", "D+0") : Fraction().Replace(text, "$0D+00").Replace(' ', '\t')
            ),
        ];

        Assert.All(files, bytes => AssertBody(MeshFile.Read(Scratch.Write(form, bytes)), Body.Area, Body.Volume()));
    }

    [GeneratedRegex(@"\.[0-9]{3,5}(?= )")]
    private static partial Regex Fraction();

    private string WriteShuffled(string form, int seed)
    {
        var random = new Random(seed);
        int[][] triangles = [.. Body.AllCorners.ToArray().Chunk(3)];
        random.Shuffle(triangles);
        Array.ForEach(triangles, corners => random.Shuffle(corners));
        new MeshWriter(Body.Vertices, [.. triangles.SelectMany(corners => corners)]).Write(Scratch[form]);
        return Scratch[form];
    }
}
