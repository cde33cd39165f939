namespace AbemCluster.Tests.Client;

public sealed class StartupProfileTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task NoStateOfTheCacheChangesWhatACommandPrints()
    {
        string first = await InfoAsync("cache"),
            profile = scratch["cache/abem/mesh.profile"];
        List<string> later = [.. await Task.WhenAll(InfoAsync("cache"), InfoAsync("cache"))];

        // On one core the runtime notes nothing.
        if (Environment.ProcessorCount > 1)
        {
            Assert.Equal([profile], Directory.GetFiles(scratch["cache/abem"]));
            File.WriteAllBytes(profile, File.ReadAllBytes(profile)[..1001]);
            later.Add(await InfoAsync("cache"));
        }

        File.WriteAllText(profile, "no profile");
        later.Add(await InfoAsync("cache"));
        scratch.Write("no-folder", "");
        later.Add(await InfoAsync("no-folder"));

        Assert.Contains("12 triangles", first);
        Assert.All(later, text => Assert.Equal(first, text));
    }

    public void Dispose() => scratch.Dispose();

    private async Task<string> InfoAsync(string cache)
    {
        var (output, log) = await scratch.RunAsync(
            "env",
            $"XDG_CACHE_HOME={scratch[cache]}",
            Scratch.Built("abem"),
            "mesh",
            "info",
            Scratch.Built("Documents/box.obj")
        );
        return output + log;
    }
}
