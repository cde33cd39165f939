using AbemCluster.Adaptivity;
using AbemCluster.Spooling;

namespace AbemCluster.Storage;

/// <summary>A <see cref="SavedIterate"/> as bytes, for a file and for Redis.</summary>
internal static class IterateFormat
{
    public const int Version = 1;

    public static Parcel Of(SavedIterate iterate) =>
        ChecksumFrame.Close(Version, writer =>
            writer.Value(iterate.Level).Value(iterate.Iterations).Spooled(iterate.Vectors)
        );

    /// <summary>Null if it is damaged or of a later release, since its level can be solved without it.</summary>
    public static async Task<SavedIterate?> ReadAsync(Func<Task<Parcel>> load)
    {
        try
        {
            return ChecksumFrame.Open(await load()) is (Version, var reader)
                ? new(reader.Value<int>(), reader.Value<int>(), reader.Each(reader.Spooled<Complex>))
                : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
