using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Grains.Hosting;
using Microsoft.Extensions.DependencyInjection;
using StackExchange.Redis;

namespace AbemCluster.Silo;

/// <summary>
/// Orleans' membership table in Redis, with writes that a full Redis accepts. Otherwise no silo could join, and without
/// a silo no job can be deleted. Orleans' own table does the reading, so the rows are in its format.
/// </summary>
internal sealed class MembershipTable(IMembershipTable orleans, IConnectionMultiplexer redis) : IMembershipTable
{
    private const string VersionField = "Version";

    private static readonly RedisKey Key = RedisLink.MembershipKey();

    /// <summary>Goes between Orleans and the table that it has registered.</summary>
    public static void Wrap(IServiceCollection services, IConnectionMultiplexer redis)
    {
        var create = services.Last(service => service.ServiceType == typeof(IMembershipTable)).ImplementationFactory!;
        services.AddSingleton<IMembershipTable>(provider => new MembershipTable(
            (IMembershipTable)create(provider),
            redis
        ));
    }

    public async Task InitializeMembershipTable(bool tryInitTableVersion)
    {
        await orleans.InitializeMembershipTableAsync(tryInitTableVersion: false);
        if (tryInitTableVersion)
        {
            await Batch().Then("hsetnx", Key, VersionField, 0).RunAsync(redis.GetDatabase());
        }
    }

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) =>
        WriteAsync(entry, tableVersion, exists: false);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        WriteAsync(entry, tableVersion, exists: true);

    /// <summary>
    /// Ignores an outage of Redis. Orleans would pause for up to a minute after one, and the silo would look cut off.
    /// </summary>
    public async Task UpdateIAmAlive(MembershipEntry entry)
    {
        var (database, name) = (redis.GetDatabase(), entry.SiloAddress.ToString());
        try
        {
            if ((string?)await StoreOutageException.WrapAsync(() => database.HashGetAsync(Key, name)) is { } before)
            {
                var row = JsonNode.Parse(before)!;
                row[nameof(entry.IAmAliveTime)] = entry.IAmAliveTime;
                await Batch()
                    .If(before, "hget", Key, name)
                    .Then("hset", Key, name, row.ToJsonString())
                    .RunAsync(database);
            }
        }
        catch (StoreOutageException)
        {
            // The next sign of life is due in a moment.
        }
    }

    public Task<MembershipTableData> ReadAll() => StoreOutageException.WrapAsync(() => orleans.ReadAllAsync());

    public Task<MembershipTableData> ReadRow(SiloAddress key) => orleans.ReadRowAsync(key);

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) =>
        orleans.CleanupDefunctSiloEntriesAsync(beforeDate);

    public Task DeleteMembershipTableEntries(string clusterId) => orleans.DeleteMembershipTableEntriesAsync(clusterId);

    private static RedisBatch Batch() => new() { EvenIfFull = true };

    private static string Row(MembershipEntry entry)
    {
        return JsonSerializer.Serialize(
            new
            {
                SiloAddress = Address(entry.SiloAddress),
                entry.Status,
                SuspectTimes = entry.SuspectTimes?.Select(vote => Tuple.Create(Address(vote.Item1), vote.Item2)),
                entry.ProxyPort,
                entry.HostName,
                entry.SiloName,
                entry.RoleName,
                entry.UpdateZone,
                entry.FaultZone,
                entry.StartTime,
                entry.IAmAliveTime,
            }
        );

        static object Address(SiloAddress silo) => new { SiloAddress = silo.ToParsableString() };
    }

    /// <summary>False if another silo has changed the table since it was read.</summary>
    private Task<bool> WriteAsync(MembershipEntry entry, TableVersion next, bool exists) =>
        Batch()
            .If(next.Version - 1, "hget", Key, VersionField)
            .If(exists, "hexists", Key, entry.SiloAddress.ToString())
            .Then("hset", Key, VersionField, next.Version, entry.SiloAddress.ToString(), Row(entry))
            .RunAsync(redis.GetDatabase());
}
