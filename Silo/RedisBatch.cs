using StackExchange.Redis;

namespace AbemCluster.Silo;

/// <summary>
/// Commands that Redis runs in one step, if all conditions hold. It is a script and no transaction, since a full Redis
/// refuses every transaction, even one that would make room.
/// </summary>
internal sealed class RedisBatch
{
    /// <summary>
    /// Each key is a step. Its arguments are their count, the command, its values, and for a condition the answer
    /// that is expected. A full Redis refuses a script's first write if that can use memory, but no later one. So
    /// <see cref="EvenIfFull"/> first deletes a key that does not exist.
    /// </summary>
    private const string Script = """
        local evenIfFull, conditions, at = ARGV[1] == '1', tonumber(ARGV[2]), 3
        for step, key in ipairs(KEYS) do
            local command, last = ARGV[at + 1], at + ARGV[at]
            if step > conditions then
                if evenIfFull then redis.call('del', 'abem/nothing') end
                redis.call(command, key, unpack(ARGV, at + 2, last))
            elseif tostring(redis.call(command, key, unpack(ARGV, at + 2, last - 1))) ~= ARGV[last] then
                return 0
            end
            at = last + 1
        end
        return 1
        """;

    private readonly List<(RedisKey Key, RedisValue[] Arguments)> conditions = [],
        commands = [];

    /// <summary>For the small writes that keep the cluster working.</summary>
    public bool EvenIfFull { get; init; }

    /// <summary>A condition: the command must give this answer.</summary>
    public RedisBatch If(RedisValue answer, string command, RedisKey key, params RedisValue[] values)
    {
        conditions.Add((key, [values.Length + 2, command, .. values, answer]));
        return this;
    }

    public RedisBatch Then(string command, RedisKey key, params RedisValue[] values)
    {
        commands.Add((key, [values.Length + 1, command, .. values]));
        return this;
    }

    /// <summary>False if a condition does not hold.</summary>
    /// <exception cref="StoreOutageException">Redis is away or refuses.</exception>
    public async Task<bool> RunAsync(IDatabase database)
    {
        var steps = conditions.Concat(commands).ToList();
        RedisKey[] keys = [.. steps.Select(step => step.Key)];
        RedisValue[] values = [EvenIfFull, conditions.Count, .. steps.SelectMany(step => step.Arguments)];
        return (bool)await StoreOutageException.WrapAsync(() => database.ScriptEvaluateAsync(Script, keys, values));
    }
}
