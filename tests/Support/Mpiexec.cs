namespace AbemCluster.Tests.Support;

/// <summary>MPICH's launcher. It listens on every interface, so it gets a network with nothing but loopback.</summary>
internal static class Mpiexec
{
    public static string AbemMpi { get; } = Path.Combine(AppContext.BaseDirectory, "abem-mpi");

    /// <summary>The child is the launcher itself.</summary>
    public static Child Start(string folder, params string[] arguments) =>
        OnLoopback(folder, ["mpiexec.mpich", "-localhost", "127.0.0.1", .. arguments]);

    /// <summary>Any command in such a network.</summary>
    public static Child OnLoopback(string folder, params string[] command) =>
        new(
            folder,
            [
                .. "unshare --map-root-user --net sh -c".Split(' '),
                "PATH=$PATH:/usr/sbin ip link set lo up && exec \"$@\"",
                .. "sh env UCX_TLS=self,sm".Split(' '),
                .. command,
            ]
        );

    /// <summary>The words before a program that is to find another file at some path.</summary>
    public static string[] Seeing(string file, string at) =>
        ["unshare", "--mount", "sh", "-c", "mount --bind \"$0\" \"$1\" && shift && exec \"$@\"", file, at];
}
