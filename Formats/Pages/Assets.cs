using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace AbemCluster.Formats.Pages;

/// <summary>The embedded files of the report and the dashboard.</summary>
internal static class Assets
{
    /// <summary>For data that a page reads. It escapes all that could end a script element.</summary>
    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerDefaults.Web) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static byte[] Bytes(Assembly owner, string name)
    {
        using var stream = owner.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name);
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static byte[] Bytes(string name) => Bytes(typeof(Assets).Assembly, name);

    public static string Text(string name) => Encoding.UTF8.GetString(Bytes(name));
}
