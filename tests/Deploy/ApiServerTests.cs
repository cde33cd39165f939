namespace AbemCluster.Tests.Deploy;

/// <summary>Kubernetes' own API server on loopback. It has no nodes, so it judges objects but runs none.</summary>
public sealed class ApiServerTests : IDisposable
{
    private readonly Scratch scratch = new();

    [FactWith("kubectl", "kube-apiserver", "etcd")]
    public async Task EachOverlayIsAcceptedWithNoWarningAndOnlyPrometheusHasARight()
    {
        var (authority, token, port) = (new Authority(scratch["."], "api"), Guid.NewGuid(), RealCluster.FreePort());
        string store = $"http://127.0.0.1:{RealCluster.FreePort()}",
            peers = $"http://127.0.0.1:{RealCluster.FreePort()}";
        scratch.Write("tokens", $"{token},admin,1,system:masters\n");
        using var etcd = new Child(
            scratch["."],
            [
                "etcd",
                $"--listen-client-urls={store}",
                $"--advertise-client-urls={store}",
                $"--listen-peer-urls={peers}",
                $"--initial-advertise-peer-urls={peers}",
                $"--initial-cluster=default={peers}",
            ]
        );
        using var server = new Child(
            scratch["."],
            [
                "kube-apiserver",
                $"--etcd-servers={store}",
                "--bind-address=127.0.0.1",
                "--advertise-address=127.0.0.1",
                $"--secure-port={port}",
                "--endpoint-reconciler-type=none",
                $"--tls-cert-file={authority.Certificate}",
                $"--tls-private-key-file={authority.Key}",
                "--token-auth-file=tokens",
                "--authorization-mode=RBAC",
                "--service-account-issuer=abem",
                $"--service-account-key-file={authority.Certificate}",
                $"--service-account-signing-key-file={authority.Key}",
                "--service-cluster-ip-range=192.0.2.0/24",
            ]
        );
        string[] access =
        [
            $"--kubeconfig={scratch.Write("kubeconfig", "")}",
            $"--server=https://127.0.0.1:{port}",
            $"--certificate-authority={authority.Root}",
            $"--token={token}",
            "--cache-dir=cache",
            "--warnings-as-errors",
        ];
        await server.WhenAsync("Serving securely");
        await Child.UntilAsync(async () => await KubectlAsync("get", "--raw=/readyz") == "ok");

        HashSet<string> passwords = [];
        foreach (string overlay in Overlay.Names)
        {
            await scratch.RunAsync("bash", [Scratch.Built("k8s/up"), overlay, .. access]);
            passwords.Add(await KubectlAsync("get", "secret", "abem-passwords", "-o=jsonpath={.data.redis}"));

            // A volume's size cannot be changed.
            Assert.Contains("deleted", await KubectlAsync("delete", "statefulset", "redis"));
        }

        await scratch.RunAsync("kubectl", [.. access, "apply", "--validate=strict", "-k", Scratch.Built("k8s/mpi")]);
        Assert.Equal(64, Assert.Single(passwords).Length);
        Assert.Equal("yes", await MayAsync("prometheus", "watch", "pods"));
        Assert.Equal("no", await MayAsync("prometheus", "get", "secrets"));
        Assert.Equal("no", await MayAsync("abem", "list", "pods"));

        Task<string> MayAsync(string account, string verb, string kind) =>
            KubectlAsync("auth", "can-i", verb, kind, $"--as=system:serviceaccount:abem:{account}");

        async Task<string> KubectlAsync(params string[] arguments)
        {
            using var kubectl = new Child(scratch["."], ["kubectl", "--namespace=abem", .. access, .. arguments]);
            await kubectl.ExitCodeAsync();
            return kubectl.Log;
        }
    }

    public void Dispose() => scratch.Dispose();
}
