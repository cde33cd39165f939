using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Cases;

/// <summary>The keys under one heading of a case file. Those before any heading are of the kind "".</summary>
internal sealed record CaseTable(string Kind, int Line, CaseSetting[] Settings)
{
    public CaseSetting? this[string key] => Array.Find(Settings, setting => setting.Key == key);

    public CaseSetting Required(string key) =>
        this[key] ?? throw new InputException($"Line {Line}: the {Kind} has no {key}.");

    /// <summary>Refuses a key that is repeated or unknown, and names the nearest that is known.</summary>
    public void AllowOnly(IReadOnlyCollection<string> keys)
    {
        HashSet<string> seen = [];
        foreach (var setting in Settings)
        {
            InputException.Unless(seen.Add(setting.Key), $"{setting.Place} is given more than once.");
            if (!keys.Contains(setting.Key))
            {
                string nearest = $"The nearest known key is {Spelling.Nearest(setting.Key, keys)}.";
                throw new InputException(
                    Kind.Length == 0
                        ? $"{setting.Place} is no key. {nearest}"
                        : $"{setting.Place} is no key of [[{Kind}]]. {nearest} Keys of the whole case go before "
                            + "the first table."
                );
            }
        }
    }
}
