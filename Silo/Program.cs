using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;

namespace AbemCluster.Silo;

internal static class Program
{
    public const string Name = "abem-silo";

    private static Task<int> Main(string[] arguments)
    {
        var root = new RootCommand(
            "One silo of a cluster. Each flag is also a key of the .NET configuration: --silo-port is Abem:SiloPort in "
                + "appsettings.json, Abem__SiloPort in the environment, and --Abem:SiloPort=N here."
        );
        var flags = new SettingFlags(root);
        SiloSettings.Describe(flags);
        var isKey = arguments.ToLookup(argument =>
            argument.StartsWith("--", StringComparison.Ordinal)
            && argument.Split('=') is [var key, _, ..]
            && key.Contains(':')
        );
        root.SetAction(
            (parsed, _) => SiloHost.RunAsync(Configure([.. isKey[true]], flags.Read(parsed, ClusterAccess.Section)))
        );
        return Entry.RunAsync(Name, root, [.. isKey[false]]);
    }

    /// <summary>The usual sources in the usual order, between our defaults and our flags. No file is watched.</summary>
    private static WebApplicationBuilder Configure(string[] keys, Dictionary<string, string?> flags)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { EnvironmentName = Environment.GetEnvironmentVariable("DOTNET_ENVIRONMENT") }
        );
        try
        {
            builder
                .Configuration.AddInMemoryCollection(SiloHost.QuietLogs)
                .AddJsonFile("appsettings.json", optional: true)
                .AddJsonFile($"appsettings.{builder.Environment.EnvironmentName}.json", optional: true)
                .AddEnvironmentVariables()
                .AddCommandLine(keys)
                .AddInMemoryCollection(flags);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{error.Message} {error.GetBaseException().Message}", error);
        }

        return builder;
    }
}
