using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Nastran;

/// <summary>Bulk data have no names, so preprocessors write those of the properties in comments.</summary>
internal sealed partial class PropertyNames(GroupTable groups)
{
    private string? ofNextProperty;

    public void AddComment(string comment)
    {
        if (Naming().Match(comment) is not { Success: true } match)
        {
            return;
        }

        string name = SafeText.Printable(match.Groups["name"].Value.Trim());
        if (long.TryParse(match.Groups["number"].Value, CultureInfo.InvariantCulture, out long number))
        {
            groups.Name(GroupTable.AnyDimension, number, name);
        }
        else
        {
            ofNextProperty = name;
        }
    }

    /// <summary>An entry whose name begins with P.</summary>
    public void AddProperty(Card card)
    {
        if (ofNextProperty is { } name && Numbers.TryParseWhole(card[0], out long number))
        {
            groups.Name(GroupTable.AnyDimension, number, name);
            ofNextProperty = null;
        }
    }

    /// <summary>As written by HyperMesh, ANSA, Femap, Patran and NX.</summary>
    [GeneratedRegex(
        """
            ^\$( HMNAME\ PROP\ +(?<number>[0-9]+)\ *"(?<name>[^"]*)
               | ANSA_NAME_COMMENT;(?<number>[0-9]+);P(SHELL|SOLID|COMP|SHEAR);(?<name>[^;]*)
               | \ Femap[a-z\ ]{1,30}Property\ (?<number>[0-9]+)\ :(?<name>.*)
               | \ Elements\ and\ Element\ Properties\ for\ region\ :(?<name>.*)
               | \*\ +(NX\ )?Property:(?<name>.*) )
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Naming();
}
