namespace AbemCluster.Spaces;

/// <summary>Some disjoint runs of a space's unknowns, and the elements under them in spatial order.</summary>
internal sealed class Selection
{
    public const int Outside = -1;

    private readonly Range[] runs;

    public Selection(Space space, params Range[] runs)
    {
        (Space, this.runs, Count) = (space, runs, runs.Sum(run => run.Length));
        Elements = Array.ConvertAll(space.Support(runs), cell => space.Mesh.ElementsInSpatialOrder[cell]);
    }

    public Space Space { get; }

    public int Count { get; }

    public int[] Elements { get; }

    /// <summary>An unknown's position among the selected ones, or <see cref="Outside"/>.</summary>
    public int Position(int unknown)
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
