using System.Globalization;

namespace AbemCluster.Formats.Results;

/// <summary>Reads one of our own tables.</summary>
internal static class ResultRows
{
    /// <summary>Each row gives its cell under a column's name, and null for an empty one.</summary>
    public static IEnumerable<Func<string, double?>> Of(IEnumerable<string> lines)
    {
        string[]? names = null;
        foreach (string[] cells in lines.Select(line => line.Split(',')))
        {
            if (names is { } header)
            {
                yield return column =>
                    cells[Array.IndexOf(header, column)] is not "" and var cell
                        ? double.Parse(cell, CultureInfo.InvariantCulture)
                        : null;
            }

            names ??= cells;
        }
    }
}
