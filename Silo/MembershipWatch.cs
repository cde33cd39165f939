using AbemCluster.Grains.Silos;
using Orleans.Clustering.Redis;

namespace AbemCluster.Silo;

/// <summary>
/// Reads the membership table each second, for two things that Orleans overlooks: a Redis that has gone back in time,
/// and a silo that answers the others but cannot reach Redis.
/// </summary>
internal sealed class MembershipWatch(
    IMembershipTable table,
    IClusterMembershipService membership,
    SiloSurvey survey,
    SiloSettings settings,
    IFatalErrorHandler fatal
)
{
    /// <summary>
    /// The same on every silo: one that is joining may vote out those whose sign of life in Redis looks old to it.
    /// </summary>
    public const int SignOfLifeSeconds = 2;

    /// <summary>
    /// Each silo's last sign of life, and how many readings in a row have found no newer one. So no clocks are
    /// compared, and an outage of Redis itself counts against nobody.
    /// </summary>
    private Dictionary<SiloAddress, (DateTime Sign, int Readings)> signs = [];

    public bool RedisAnswers { get; private set; } = true;

    public static int MostMissedSigns(SiloSettings settings) =>
        Math.Max(3, settings.FailureSeconds / SignOfLifeSeconds);

    /// <summary>Whether a silo has not written to Redis for --failure-seconds, while this one could.</summary>
    public bool IsCutOff(SiloAddress silo) =>
        signs.GetValueOrDefault(silo).Readings >= MostMissedSigns(settings) * SignOfLifeSeconds;

    public async Task RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await ReadAsync();
                RedisAnswers = true;
            }
            catch (StoreOutageException outage) when (outage.InnerException is RedisClusteringException)
            {
                fatal.OnFatalException(this, "Redis has lost the cluster's data.");
            }
            catch (StoreOutageException)
            {
                (signs, RedisAnswers) = ([], false);
            }

            await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        }
    }

    private async Task ReadAsync()
    {
        long known = membership.CurrentSnapshot.Version.Value;
        var stored = await table.ReadAllAsync();

        // Orleans ignores an older table, and would go on as a member that no client can find.
        if (stored.Version.Version < known || stored.TryGet(survey.Here)?.Item1.Status is null or SiloStatus.Joining)
        {
            fatal.OnFatalException(this, "Redis has gone back to an older state of the cluster.");
        }

        signs = stored
            .Members.Select(member => member.Item1)
            .ToDictionary(
                silo => silo.SiloAddress,
                silo =>
                    signs.TryGetValue(silo.SiloAddress, out var last) && last.Sign == silo.IAmAliveTime
                        ? (last.Sign, last.Readings + 1)
                        : (silo.IAmAliveTime, 0)
            );
    }
}
