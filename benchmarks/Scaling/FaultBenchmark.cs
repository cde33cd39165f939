using System.Diagnostics;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>
/// Seeded kills, freezes and cuts on five hosts: Redis, three silos and a client. Each strikes a job of its own, whose
/// client must live to write the files of an undisturbed run.
/// </summary>
internal sealed class FaultBenchmark(Report report)
{
    private const int Silos = 3,
        FailureSeconds = 5;

    /// <summary>Some faults end before they are noticed, and most after.</summary>
    private const double LongestFaultSeconds = 2.5 * FailureSeconds;

    private static readonly TimeSpan LongestJob = TimeSpan.FromMinutes(3);
    private static readonly string[] Compared = ["farfield.csv", "surface.vtu"];

    /// <summary>Many adaptive levels on a stored matrix, and few on a multipole one with halos.</summary>
    private static readonly string[] Jobs =
    [
        "lshape --k 4 --refine 1 --theta 0.6 --max-levels 6 --matrix compressed --formulation first-kind",
        "sphere --k 16 --bc hard --matrix multipole --tolerance 3e-2",
    ];

    private enum Fault
    {
        Kill,
        Freeze,
        Cut,
        Isolate,
    }

    public async Task RunAsync(int[] seeds)
    {
        Console.WriteLine($"Faults on {Silos + 2} hosts");

        using var cluster = await HostedCluster.CreateAsync(Silos);
        cluster.SiloFlags = ["--failure-seconds", $"{FailureSeconds}", "--memory", "2"];
        cluster.Launcher = _ => ["env", "DOTNET_PROCESSOR_COUNT=1"];
        List<double> usual = [];
        foreach (var (job, flags) in Jobs.Index())
        {
            await WholeRun.OfAsync(flags, Path.Combine(cluster.Folder, $"plain{job}"));
            usual.Add(await SolveAsync(cluster, job, _ => Task.CompletedTask));
        }

        List<double> seconds = [];
        foreach (int seed in seeds)
        {
            var random = new Random(seed);
            var (job, trial) = (random.Next(Jobs.Length), Trial.Draw(random));
            try
            {
                seconds.Add(await StrikeAsync(cluster, job, trial, random.NextDouble() * usual[job]));
                Report.Figure($"{seed}: {trial}", $"{seconds[^1]:F1} s");
            }
            catch (Exception error) when (error is IOException or TimeoutException or InvalidOperationException)
            {
                Report.Figure($"{seed}: {trial}", "FAILED", $"{error.Message}\n{cluster.Logs}");
            }
        }

        Report.Figure("an undisturbed job", string.Join(" and ", usual.Select(time => $"{time:F1} s")));
        Report.Figure(
            "a job with a fault: median, longest",
            $"{seconds.DefaultIfEmpty().Median():F1} s, {seconds.DefaultIfEmpty().Max():F1} s"
        );
        report.AtMost($"lost jobs, dead clients and wrong results in {seeds.Length}", seeds.Length - seconds.Count, 0);
    }

    /// <summary>If the job has ended before the fault is due, another is struck sooner.</summary>
    private static async Task<double> StrikeAsync(HostedCluster cluster, int job, Trial trial, double delay)
    {
        bool struck = false;
        double seconds = await SolveAsync(cluster, job, async id =>
        {
            await Task.Delay(TimeSpan.FromSeconds(delay));
            struck = !cluster.HasEnded(id);
            await (struck ? trial.StrikeAsync(cluster) : Task.CompletedTask);
        });
        return struck ? seconds : await StrikeAsync(cluster, job, trial, delay / 2);
    }

    /// <summary>The seconds from a job's submission to its files.</summary>
    /// <exception cref="IOException">The client failed, or its files differ from the plain run's.</exception>
    private static async Task<double> SolveAsync(HostedCluster cluster, int job, Func<string, Task> disturb)
    {
        await cluster.ReadyAsync();
        using var client = cluster.Abem(["solve", .. Jobs[job].Split(' '), "--out", "struck", "--force"]);
        string id = await HostedCluster.SubmittedAsync(client);
        var clock = Stopwatch.StartNew();
        await disturb(id);
        await Child.UntilAsync(() =>
        {
            cluster.Supervise();
            return clock.Elapsed < LongestJob ? client.HasExited : throw new TimeoutException(client.Log);
        });
        double seconds = clock.Elapsed.TotalSeconds;
        return await client.ExitCodeAsync() is not 0 and var code
                ? throw new IOException($"The client ended with {code}.\n{client.Log}")
            : Array.Find(Compared, name => Read("struck", name) != Read($"plain{job}", name)) is { } wrong
                ? throw new IOException($"{wrong} differs from that of the plain run.\n{client.Log}")
            : seconds;

        string Read(string run, string name) => File.ReadAllText(Path.Combine(cluster.Folder, run, name));
    }

    /// <summary>A fault of some length. It strikes Redis or a silo, and a cut parts that from another host.</summary>
    private sealed record Trial(Fault Fault, int Host, int Other, double Seconds)
    {
        private const int Hosts = Silos + 2;

        public static Trial Draw(Random random)
        {
            int host = random.Next(Silos + 1);
            return new(
                (Fault)random.Next(Enum.GetValues<Fault>().Length),
                host,
                (host + random.Next(1, Hosts)) % Hosts,
                LongestFaultSeconds * random.NextDouble()
            );
        }

        public async Task StrikeAsync(HostedCluster cluster)
        {
            var server = cluster[Host];
            if (Fault is Fault.Kill or Fault.Freeze)
            {
                server.Send(Fault == Fault.Kill ? Signal.Kill : Signal.Stop);
            }
            else
            {
                foreach (int other in Fault == Fault.Cut ? [Other] : Enumerable.Range(0, Hosts).Except([Host]))
                {
                    await cluster.Network.CutAsync(Host, other);
                }
            }

            await Task.Delay(TimeSpan.FromSeconds(Seconds));
            server.Send(Signal.Continue);
            await cluster.Network.HealAsync();
        }

        public override string ToString() =>
            $"{Fault} {Name(Host)}{(Fault == Fault.Cut ? $" from {Name(Other)}" : "")} for {Seconds:F1} s";

        private static string Name(int host) =>
            host == HostedCluster.Redis ? "Redis"
            : host > Silos ? "the client"
            : $"silo {host}";
    }
}
