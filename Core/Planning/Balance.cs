namespace AbemCluster.Planning;

/// <summary>
/// Learns how fast each silo or rank gets through its share of a level, so that the next level suits it. That covers
/// both a slow machine and a costly part of the surface, since a host keeps its place along the mesh.
/// </summary>
internal sealed class Balance
{
    /// <summary>A smaller excess over the mean, or a shorter level, may be chance.</summary>
    private const double LeastExcess = 1.1,
        LeastSeconds = 2;

    /// <summary>No host's cores count for more than this, or for less than its inverse.</summary>
    private const double MostPace = 4;

    private readonly Dictionary<string, double> paces = [],
        seconds = [];

    /// <summary>Adds the times of a request. The patches of one host work at once, so the longest counts.</summary>
    public void Record(IEnumerable<(string Host, double Seconds)> patches)
    {
        foreach (var ofHost in patches.GroupBy(patch => patch.Host, patch => patch.Seconds))
        {
            seconds[ofHost.Key] = seconds.GetValueOrDefault(ofHost.Key) + ofHost.Max();
        }
    }

    /// <summary>Takes in the times since the last call. It is for the start of a level.</summary>
    public void Learn()
    {
        double mean = seconds.Values.DefaultIfEmpty().Average();
        if (mean >= LeastSeconds && seconds.Values.Max() >= LeastExcess * mean)
        {
            foreach (var (host, time) in seconds)
            {
                paces[host] = Math.Clamp(paces.GetValueOrDefault(host, 1) * mean / time, 1 / MostPace, MostPace);
            }
        }

        seconds.Clear();
    }

    public Machine Paced(string host, Machine machine) => machine with { Pace = paces.GetValueOrDefault(host, 1) };
}
