using System.Text.Json;

namespace AbemCluster.Grains.Messages;

/// <summary>One of Core's small records as JSON, since Core knows nothing of Orleans.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record Json(string Text)
{
    public static Json Of<T>(T value) => new(JsonSerializer.Serialize(value));

    public T To<T>() =>
        JsonSerializer.Deserialize<T>(Text) ?? throw new JsonException($"A message holds no {typeof(T).Name}.");
}
