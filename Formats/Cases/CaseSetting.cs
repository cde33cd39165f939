using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Cases;

/// <summary>One key of a case file, with its values as they would follow a flag, and the line of each.</summary>
internal sealed record CaseSetting(string Key, int Line, string[] Values, int[] ValueLines)
{
    public string Place => $"Line {Line}: {SafeText.Printable(Key)}";

    public bool Truth() =>
        Values is [var text] && bool.TryParse(text, out bool truth)
            ? truth
            : throw new InputException($"{Place} must be true or false.");

    /// <summary>All values as one text. Several are never read as one list of numbers.</summary>
    public string Text => string.Join(';', Values);

    public string Name() =>
        Values is [var name and not ""] ? name : throw new InputException($"{Place} must be one name.");

    public Point3 Vector() =>
        Numbers.ToVector(Text)
        ?? throw new InputException($"{Place} must be two or three numbers, like [1, 0, 0].");
}
