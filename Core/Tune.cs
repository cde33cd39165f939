namespace AbemCluster;
internal static class Tune
{
    public static double Get(string name, double usual) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : usual;
    public static readonly double S = Get("TS", 1), Leaf = Get("LEAF", 16);
}
