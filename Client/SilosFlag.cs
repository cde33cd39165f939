using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Hosting;

namespace AbemCluster.Client;

internal sealed class SilosFlag(Command command)
{
    private readonly Flag silos = new(
        command,
        "--silos",
        "N",
        "Start N silo processes on this machine to hold the patches. Default: none, and this process holds them."
    );

    /// <summary>0 if the flag is absent.</summary>
    public int Read(ParseResult parsed) =>
        silos.Integer(parsed) switch
        {
            null => 0,
            >= 1 and <= LocalCluster.MostWorkers and int count => count,
            int count => throw new InputException(
                $"--silos must lie between 1 and {LocalCluster.MostWorkers}, but is {count}."
            ),
        };
}
