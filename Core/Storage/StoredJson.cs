using System.Text.Json;
using System.Text.Json.Serialization;

namespace AbemCluster.Storage;

/// <summary>JSON for small records that are stored or sent. Their property names are part of those formats.</summary>
internal static class StoredJson
{
    public static JsonSerializerOptions Style { get; } =
        new(JsonSerializerOptions.Strict)
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        };

    public static byte[] Write<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Style);

    /// <exception cref="InvalidDataException">The text is no such record.</exception>
    public static T Read<T>(ReadOnlySpan<byte> text)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(text, Style) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"A record cannot be read. {error.Message}", error);
        }
    }
}
