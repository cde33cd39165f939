using System.Text.RegularExpressions;
using k8s.Models;

namespace AbemCluster.Tests.Deploy;

/// <summary>The pods of k8s/mpi as processes with a loopback address each, and one folder for their volume.</summary>
public sealed class MpiJobTests : IDisposable
{
    /// <summary>Starts the pods, passes SIGTERM to the last alone, and prints their exit codes.</summary>
    private const string Kubelet = """
        for index in $(seq 0 $((RANKS - 1))); do
          JOB_COMPLETION_INDEX=$index POD_ADDRESS=127.0.0.$((index + 1)) "$@" & pods="$pods $!"
        done
        trap 'kill -TERM ${pods##* }' TERM
        for pod in $pods; do while kill -0 "$pod" 2>/dev/null; do sleep 0.1; done; wait "$pod"; codes="$codes $?"; done
        echo "codes$codes"
        """;

    private readonly Scratch scratch = new();

    [FactWith("kubectl")]
    public async Task ThePodsSolveTheCaseAndOneThatIsStoppedEndsTheRunInGoodOrder()
    {
        var manifests = await Overlay.RenderFolderAsync("k8s/mpi");
        var (job, pod) = (manifests.All<V1Job>().Single().Spec, manifests["abem-mpi"]);
        var variables = manifests.Environment(pod);
        Directory.CreateDirectory(scratch["job"]);
        Directory.CreateDirectory(scratch["work"]);
        manifests.Files(pod).ToList().ForEach(file => scratch.Write(file.Key[1..], file.Value));

        using var whole = Start([.. pod.Container.Args]);
        await whole.ExitCodeAsync();
        var backscatter = new Results(scratch["work/results"]).Values("farfield.csv")[180];
        using var stopped = Start("resume", "/work/results", "--max-time", "1000");
        await stopped.WhenAsync(@"^ +\d+ +\d+ ", () => stopped.Send(Signal.Terminate));
        await stopped.ExitCodeAsync();

        Assert.Equal(($"{job.Completions}", job.Completions), (variables["RANKS"], job.Parallelism));
        Assert.Matches("(?s)Running on 2 ranks.*codes 0 0$", whole.Log);

        // bempp-cl's backscatter, on 896 uniform elements.
        Near.Relative(new Complex(1.402421, 0.217221), backscatter, 3e-2);
        Assert.True(Regex.IsMatch(stopped.Log, @"(?s)Stopped \(interrupted\).*codes 130 0$"), stopped.Log);
        Assert.Equal([scratch["work/results"]], Directory.GetFileSystemEntries(scratch["work"]));

        Child Start(params string[] arguments) =>
            Mpiexec.OnLoopback(
                scratch[pod.Container.WorkingDir[1..]],
                [
                    .. variables.Select(variable => $"{variable.Key}={variable.Value}"),
                    $"PATH={AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}",
                    .. (string[])["bash", "-c", Kubelet, "kubelet"],
                    .. pod
                        .Container.Command.Concat(arguments)
                        .Select(word => word is ['/', .. var path] ? scratch[path] : word),
                ]
            );
    }

    public void Dispose() => scratch.Dispose();
}
