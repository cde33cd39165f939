namespace AbemCluster.Tests.Mpi;

/// <summary>Runs abem-mpi under the real launcher, and abem's commands on Orleans to compare it with.</summary>
public abstract class RankTestBase : IDisposable
{
    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A part of the launcher's command line. Parts for different ranks are joined by a colon.</summary>
    private protected static string[] Ranks(int count, string arguments, params string[] wrapper) =>
        ["-n", $"{count}", .. wrapper, Mpiexec.AbemMpi, .. arguments.Split(' ')];

    private protected Child Launch(params string[] arguments) => Mpiexec.Start(Scratch["."], arguments);

    private protected async Task<string> EndsWithAsync(int exitCode, params string[] arguments)
    {
        using var job = Launch(arguments);
        Assert.True(await job.ExitCodeAsync() == exitCode, job.Log);
        return job.Log;
    }

    private protected Task OnOrleansAsync(string arguments) => Scratch.AbemAsync(arguments.Split(' '));

    /// <summary>The meshes, eta^2, the densities and the fields are equal, not only near.</summary>
    private protected void AssertSameResults(string expected, string actual)
    {
        foreach (string file in (string[])["surface.vtu", "farfield.csv", "field.csv"])
        {
            Assert.Equal(
                File.ReadAllText(Scratch[$"{expected}/{file}"]),
                File.ReadAllText(Scratch[$"{actual}/{file}"])
            );
        }

        Results first = new(Scratch[expected]),
            second = new(Scratch[actual]);

        // Each patch of a multipole level has tables of its own.
        string[] ofMatrix = (string)first.Summary["settings"]!["matrix"]! == "multipole" ? [] : ["matrix_bytes"];
        foreach (string column in (string[])["elements", "eta2", "iterations", .. ofMatrix])
        {
            Assert.Equal(first.Column("history.csv", column), second.Column("history.csv", column));
        }

        Assert.Equal(first.Entries, second.Entries);
    }
}
