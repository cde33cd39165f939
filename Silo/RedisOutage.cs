using StackExchange.Redis;

namespace AbemCluster.Silo;

/// <summary>Errors that mean that Redis is away or refuses, so that the same call may succeed later.</summary>
internal static class RedisOutage
{
    public static bool Is(Exception error) => error is RedisException or RedisTimeoutException;

    /// <summary>Within a transaction, Redis does not say why it refuses.</summary>
    public static string Describe(Exception outage) =>
        outage is RedisServerException
            ? $"Redis refuses a command. If it is full, raise its maxmemory. It says: {outage.Message}"
            : "The silos cannot reach Redis.";

    /// <summary>Makes a call, and turns an outage into an error that its caller understands.</summary>
    public static async Task<T> ReportAsync<T>(Func<Task<T>> call, Func<string, Exception> report)
    {
        try
        {
            return await call();
        }
        catch (Exception error) when (Is(error))
        {
            throw report(Describe(error));
        }
    }
}
