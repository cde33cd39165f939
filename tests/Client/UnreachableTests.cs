using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace AbemCluster.Tests.Client;

[Collection(nameof(Alone))]
public sealed class UnreachableTests
{
    [Fact]
    public async Task AClusterThatIsNotThereIsReportedWithinFifteenSeconds()
    {
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        await using var empty = new RealCluster();
        await empty.StartRedisAsync();

        await Task.WhenAll(
            TryAsync($"{closed.LocalEndPoint}", "does not answer"),
            TryAsync($"{silent.LocalEndpoint}", "does not answer"),
            TryAsync($"127.0.0.1:{empty.RedisPort}", "knows of no running silo")
        );

        async Task TryAsync(string address, string cause)
        {
            var watch = Stopwatch.StartNew();
            string folder = Path.Combine(empty.Folder, address);
            using var run = new Child(
                empty.Folder,
                Scratch.Built("abem"),
                "solve",
                "cube",
                "--k",
                "1",
                "--out",
                folder,
                "--cluster",
                $"redis://{address}"
            );
            Assert.Equal((1, true), (await run.ExitCodeAsync(), watch.Elapsed.TotalSeconds < 15));
            Assert.StartsWith($"abem: The cluster cannot be reached: Redis at redis://{address} {cause}", run.Log);
            Assert.False(Directory.Exists(folder));
        }
    }
}
