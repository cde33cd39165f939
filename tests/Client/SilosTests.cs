using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Hosting;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>abem solve --silos.</summary>
public sealed class SilosTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task ARunOutlastsItsWorkersAndItselfAndLeavesNoneBehind()
    {
        int[] workers;
        using (var run = Abem("solve lshape --k 2 --direction -1,1,0 --max-time 100 --out o --silos 2"))
        {
            await run.WhenAsync("^    1 ");
            workers = Processes.ChildrenOf(run.Id);
            foreach (int process in workers.Append(run.Id))
            {
                var (address, port) = Assert.Single(Listening.Of(process));
                Assert.Equal((Listening.Loopback, false), (address, await IsLetInAsync(port)));
            }

            using var rival = Abem("resume o");
            Child.Send(workers[0], Signal.Kill);
            await run.WhenAsync(@"recovery: While .* failed");
            Assert.Equal((2, 2), (workers.Length, await rival.ExitCodeAsync()));
            Assert.Contains("another run is using it", rival.Log);
        }

        await Child.UntilAsync(() => !workers.Any(Processes.IsRunning));

        int last = new CheckpointFiles(scratch["o"]).NewestFirst[0].Level + 3;
        using var resumed = Abem($"resume o --max-levels {last} --silos 1");
        await resumed.WhenAsync($"^ +{last - 2} ", () => workers = Processes.ChildrenOf(resumed.Id));
        Assert.Equal(0, await resumed.ExitCodeAsync());
        Assert.False(Processes.IsRunning(Assert.Single(workers)));
        var plain = await AdaptiveSolver.SolveAsync(Runs.LShape(2, BoundaryCondition.Soft), new() { MaxLevels = last });
        var results = new Results(scratch["o"]);
        Assert.Equal(plain.Levels.Select(level => level.EtaSquared!.Value), results.Column("history.csv", "eta2"));
        Assert.Equal(plain.FarField([Runs.IntoNotch])[0], results.Values("farfield.csv")[0]);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// As a silo of another run. One that is let in is sent Orleans' greeting, or is left waiting for its own.
    /// </summary>
    private static async Task<bool> IsLetInAsync(int port)
    {
        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, port);
        await using var tls = new SslStream(socket.GetStream());
        try
        {
            await tls.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = "abem",
                    ClientCertificates = [Trust.InSecret(Trust.NewSecret()).Own],
                    RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate?.Subject == "CN=abem",
                }
            );
            return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(Child.Patience) > 0;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private Child Abem(string arguments) => new(scratch["."], [Scratch.Built("abem"), .. arguments.Split(' ')]);
}
