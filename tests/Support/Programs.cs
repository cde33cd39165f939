namespace AbemCluster.Tests.Support;

internal static class Programs
{
    public static string? Find(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}"
            .Split(':')
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
}
