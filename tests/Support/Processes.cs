using System.Globalization;

namespace AbemCluster.Tests.Support;

internal static class Processes
{
    public static int[] ChildrenOf(int parent) =>
        [
            .. from folder in Directory.GetDirectories("/proc")
            where int.TryParse(Path.GetFileName(folder), out _)
            let id = int.Parse(Path.GetFileName(folder), CultureInfo.InvariantCulture)
            where Status(id) is [_, var parentId, ..] && parentId == $"{parent}"
            select id,
        ];

    public static bool IsRunning(int process) => Status(process) is [not "Z", ..];

    private static string[] Status(int process)
    {
        try
        {
            return File.ReadAllText($"/proc/{process}/stat").Split(") ")[^1].Split(' ');
        }
        catch (IOException)
        {
            return [];
        }
    }
}
