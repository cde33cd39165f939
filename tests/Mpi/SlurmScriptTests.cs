namespace AbemCluster.Tests.Mpi;

/// <summary>deploy/abem.sbatch, with an srun that prints its arguments.</summary>
public sealed class SlurmScriptTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(7, 0, "solve|my $(body).stl", "solve|my $(body).stl|--out|results/job-7")]
    [InlineData(7, 1, "solve|body.stl", "resume|results/job-7")]
    [InlineData(8, 1, "solve|body.stl", "solve|body.stl|--out|results/job-8")]
    [InlineData(7, 1, "solve|body.stl|--out=mine", "solve|body.stl|--out=mine")]
    [InlineData(7, 0, "resume|mine", "resume|mine")]
    public async Task OnlyARequeuedJobGoesOnFromItsOwnCheckpoint(int job, int restarts, string given, string passed)
    {
        Directory.CreateDirectory(scratch["results/job-7/checkpoints"]);
        scratch.Write("results/job-7/checkpoints/run1-level0003.abem", "");

        var (output, _) = await scratch.RunAsync(
            "env",
            [
                $"SLURM_JOB_ID={job}",
                $"SLURM_RESTART_COUNT={restarts}",
                "BASH_FUNC_srun%%=() { printf '%s|' \"$@\"; }",
                "bash",
                Scratch.Built("Documents/abem.sbatch"),
                .. given.Split('|'),
            ]
        );

        Assert.EndsWith($"|abem-mpi|{passed}|", output);
    }

    public void Dispose() => scratch.Dispose();
}
