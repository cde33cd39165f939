using StackExchange.Redis;

namespace AbemCluster.Silo;

/// <summary>Redis or the piece folder is away or refuses, so the same call may succeed later.</summary>
internal sealed class StoreOutageException(string message, Exception cause) : IOException(message, cause)
{
    /// <summary>It takes no more pieces, but records can still be written.</summary>
    public bool IsFull { get; private init; }

    public string Store { get; private init; } = "Redis";

    /// <summary>
    /// Makes a call to Redis. When a connection breaks, its library also throws what its pipes and tasks threw.
    /// </summary>
    public static async Task<T> WrapAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (RedisServerException error)
            when (error.Message.Contains("OOM command not allowed", StringComparison.Ordinal))
        {
            throw new StoreOutageException(
                "Redis is full. Make room with 'abem jobs delete', or raise its maxmemory.",
                error
            )
            {
                IsFull = true,
            };
        }
        catch (Exception error)
        {
            throw new StoreOutageException(
                error is RedisServerException
                    ? $"Redis refuses a command. It says: {error.Message}"
                    : "The silos cannot reach Redis.",
                error
            );
        }
    }

    public static StoreOutageException OfFolder(Exception cause) =>
        new($"A silo's --piece-folder cannot be used. {cause.Message}", cause)
        {
            IsFull = true,
            Store = "its piece folder",
        };
}
