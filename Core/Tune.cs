namespace AbemCluster;
internal static class Tune
{
    public static double Get(string name, double usual) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : usual;
    public static readonly double Z = Get("TZ", 1), R = Get("TR", 1), Base = Get("TB", 1), Leaf = Get("LEAF", 16);
}
