using System.Runtime.CompilerServices;

namespace AbemCluster.Spaces;

/// <summary>
/// Some disjoint runs of a basis's unknowns, and the elements under them in spatial order. An element's functions are
/// those of each part in turn.
/// </summary>
internal sealed class Selection
{
    public const int Outside = -1;

    private readonly Range[] runs;
    private readonly (Space Part, int Function)[] functions;

    public Selection(Basis space, params Range[] runs)
        : this(space, runs, space.Support(runs)) { }

    private Selection(Basis space, Range[] runs, int[] cells)
    {
        (Space, this.runs, Count) = (space, runs, runs.Sum(run => run.Length));
        functions =
        [
            .. space.Parts.SelectMany(part =>
                Enumerable.Range(0, part.Shape.Count).Select(function => (part, function))
            ),
        ];
        Elements = Array.ConvertAll(cells, cell => space.Mesh.ElementsInSpatialOrder[cell]);
    }

    public Basis Space { get; }

    public int FunctionsPerElement => functions.Length;

    public int Count { get; }

    public int[] Elements { get; }

    /// <summary>All unknowns, but only as far as they lie on a run of cells.</summary>
    public static Selection OnCells(Basis space, Range cells) => new(space, [0..space.Count], cells.Indices());

    /// <summary>
    /// The unknown of an element's function, its position among the selected ones or <see cref="Outside"/>, and the
    /// element's area times its scale, or 0 if outside.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Unknown, int Position, double Weight) Find(int element, int function)
    {
        var part = functions[function].Part;
        int unknown = part.Unknown(element, functions[function].Function),
            position = Position(unknown);
        return (unknown, position, position == Outside ? 0 : part.Mesh.Areas[element] * part.Scales[unknown]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Position(int unknown)
    {
        int before = 0;
        foreach (var run in runs)
        {
            if ((uint)(unknown - run.Start.Value) < (uint)run.Length)
            {
                return before + unknown - run.Start.Value;
            }

            before += run.Length;
        }

        return Outside;
    }
}
