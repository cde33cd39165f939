using AbemCluster.Formats;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Formats;

public abstract class MeshTestBase : IDisposable
{
    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void AssertBody(Mesh mesh, double area, double volume)
    {
        Assert.True(mesh.IsClosed);
        Near.Relative(area, mesh.Area, 1e-6);
        Near.Relative(volume, mesh.Volume(), 1e-6);
    }

    /// <summary>Each group as "name number area", in order of the names.</summary>
    protected static string[] Groups(Mesh mesh) =>
        [
            .. mesh
                .Groups.Select(group =>
                    $"{group.Name} #{group.Number} {group.Elements.Sum(element => mesh.Areas[element]):G6}"
                )
                .Order(StringComparer.Ordinal),
        ];

    protected static bool IsRefusedOrDoubted(Mesh? mesh) =>
        mesh is null || mesh.Repairs.Any(note => note.Contains("is whole"));

    protected Mesh Read(string name, string text) => MeshFile.Read(Scratch.Write(name, text + "\n"));

    protected string Refusal(string name, string text) => Assert.Throws<InputException>(() => Read(name, text)).Message;

    /// <summary>Runs a script, and then saves each file after its commands, whose effect stays.</summary>
    protected async Task<string[]> GmshAsync(string script, params (string Name, string Commands)[] files)
    {
        Scratch.Write(
            "model.geo",
            script + string.Concat(files.Select(file => $"\n{file.Commands} Save \"{file.Name}\";\n"))
        );
        await Scratch.RunAsync("gmsh", "model.geo", "-parse_and_exit");
        string[] paths = [.. files.Select(file => Scratch[file.Name])];
        Assert.All(paths, path => Assert.True(File.Exists(path), path));
        return paths;
    }

    /// <summary>Any exception but an input error fails the test.</summary>
    protected Mesh? TryRead(string name, byte[] bytes, SurfaceTreatment surface = SurfaceTreatment.Flat)
    {
        try
        {
            return MeshFile.Read(Scratch.Write(name, bytes), surface);
        }
        catch (InputException error)
        {
            Assert.StartsWith(Scratch[name], error.Message);
            return null;
        }
    }

    protected void AssertMutationsNeverCrash(
        string name,
        byte[] bytes,
        SurfaceTreatment surface = SurfaceTreatment.Flat
    ) => Seeded.ForAll(60, random =>
        {
            int place = random.Next(bytes.Length),
                end = Math.Min(bytes.Length, place + random.Next(1, 30));
            byte[][] numbers =
            [
                [.. "-1"u8],
                [.. "99999999999"u8],
                [.. "2147483647"u8],
                [.. "1e308"u8],
                [255, 255, 255, 255],
            ];
            byte[] mutated = random.Next(5) switch
            {
                0 => [.. bytes[..place], (byte)random.Next(256), .. bytes[(place + 1)..]],
                1 => [.. bytes[..place], "0129-., \n"u8[random.Next(9)], .. bytes[(place + 1)..]],
                2 => [.. bytes[..place], .. numbers[random.Next(numbers.Length)], .. bytes[(place + 1)..]],
                3 => [.. bytes[..place], .. bytes[end..]],
                _ => [.. bytes[..end], .. bytes[place..]],
            };

            Assert.True(TryRead(name, mutated, surface) is null or { Area: > 0 and < double.PositiveInfinity });
        });
}
