using AbemCluster.Formats.Text;

namespace AbemCluster.Client;

/// <summary>The facts of a mesh, for people to read.</summary>
internal static class MeshText
{
    /// <summary>Of bodies, and of groups. The JSON has all.</summary>
    private const int MostListed = 40;

    public static string Of(string name, MeshFacts mesh) =>
        string.Join(Environment.NewLine, Lines(name, mesh).Select(SafeText.Printable));

    private static IEnumerable<string> Lines(string name, MeshFacts mesh)
    {
        bool flat = mesh.Dimension == 2;
        var (noun, quality) = (flat ? "segments" : "triangles", mesh.Quality);
        return
        [
            $"{name}: {mesh.Elements:N0} {(mesh.Curved ? "curved " : "")}{noun}, {mesh.Vertices:N0} vertices, "
                + $"{(mesh.Closed ? "closed" : "open")}{(flat ? ", 2D" : "")}",
            $"size      {Size(mesh.Bounds)}, from {Point(mesh.Bounds.Low)} to {Point(mesh.Bounds.High)}",
            $"measures  {Measures(mesh.Area, mesh.Volume)}",
            $"edges     {quality.ShortestEdge:G3} to {quality.LongestEdge:G3} m"
                + (
                    flat
                        ? ""
                        : $"; length over height: median {quality.MedianThinness:F1}, worst {quality.WorstThinness:F1}"
                ),
            $"bodies    {mesh.Bodies:N0}",
            .. Listed(mesh.Shells, shell =>
                $"{Kind(shell)}: {shell.Elements:N0} {noun}, {Measures(shell.Area, shell.Volume)}, "
                + $"{Size(shell.Bounds)} from {Point(shell.Bounds.Low)}"
            ),
            $"groups    {mesh.Groups.Length:N0}",
            .. Listed(mesh.Groups, group =>
                $"{Title(group)}: {group.Elements:N0} {noun}, {Measures(group.Area, null)}"
            ),
            .. mesh.Repairs.Select(repair => $"repair: {repair}"),
            .. mesh.Warnings.Select(warning => $"warning: {warning}"),
        ];

        string Point(double[] at) => $"({string.Join(", ", at.Take(mesh.Dimension).Select(x => $"{x + 0.0:G7}"))})";

        string Size(MeshFacts.Extent box) =>
            $"{string.Join(" x ", box.High.Zip(box.Low, (high, low) => $"{high - low:G4}").Take(mesh.Dimension))} m";

        string Measures(double area, double? volume) =>
            (flat ? $"length {area:G6} m" : $"area {area:G6} m^2")
            + (
                volume is null ? ""
                : flat ? $", enclosed area {volume:G6} m^2"
                : $", volume {volume:G6} m^3"
            );
    }

    private static string Title(MeshFacts.Group group) =>
        group.Number is null || group.Name == $"{group.Number}" ? group.Name : $"{group.Name} ({group.Number})";

    private static string Kind(MeshFacts.Shell shell) =>
        (shell.Closed ? "closed" : "open")
        + (shell.Depth == 0 ? "" : $", inside {shell.Depth} other{(shell.Depth == 1 ? "" : "s")}")
        + (shell.Closed && shell.Depth % 2 == 1 ? " (a cavity)" : "");

    private static IEnumerable<string> Listed<T>(T[] items, Func<T, string> line) =>
        items
            .Take(MostListed)
            .Select(item => $"  {line(item)}")
            .Concat(
                items.Length > MostListed ? [$"  and {items.Length - MostListed:N0} more, which --json lists"] : []
            );
}
