using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace AbemCluster.Formats.Pages;

/// <summary>Long arrays for a page, as little-endian values in base64.</summary>
internal static class Base64Arrays
{
    public static JsonNode Integers(ReadOnlySpan<int> values) => Encode(values);

    public static JsonNode Floats(IEnumerable<double> values) =>
        Encode<float>([.. values.Select(value => (float)value)]);

    /// <summary>
    /// In half precision, as multiples of a scale. Values from 1e-6 to 1,000 times the 99th percentile are good to
    /// 0.05%. Larger ones, as on a point source, become infinite.
    /// </summary>
    public static JsonObject Halves(IEnumerable<double> values)
    {
        double[] all = [.. values],
            sizes = [.. all.Where(double.IsNormal).Select(Math.Abs).Order()];
        double scale = sizes is [] ? 1 : sizes[(int)(0.99 * sizes.Length)] / 64;
        return new() { ["scale"] = scale, ["halves"] = Encode<Half>([.. all.Select(value => (Half)(value / scale))]) };
    }

    /// <summary>JSON writes bytes as base64. Escaping a string of that would take several times its memory.</summary>
    private static JsonValue Encode<T>(ReadOnlySpan<T> values)
        where T : struct => JsonValue.Create(MemoryMarshal.AsBytes(values).ToArray())!;
}
