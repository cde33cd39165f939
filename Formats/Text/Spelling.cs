using System.Text.Json;

namespace AbemCluster.Formats.Text;

internal static class Spelling
{
    private const int LongestWord = 64;

    /// <summary>A choice as flags and files spell it: max-elements for MaxElements.</summary>
    public static string Of<T>(T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>The known word that takes the fewest edits. A word that is part of another is near it.</summary>
    public static string Nearest(string word, IEnumerable<string> known)
    {
        word = word[..Math.Min(word.Length, LongestWord)];
        return known.MinBy(other =>
            Edits(word, other)
            * (IsPart(word, other) || IsPart(other, word) ? 0.25 : 1)
            / Math.Max(word.Length, other.Length)
        )!;

        static bool IsPart(string part, string whole) =>
            part.Length > 3 && whole.Contains(part, StringComparison.Ordinal);
    }

    /// <summary>Letters added, dropped, changed, or swapped with their neighbour.</summary>
    private static int Edits(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                            edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[from.Length, to.Length];
    }
}
