namespace AbemCluster.Geometry;

/// <summary>A part of a mesh that its file names or numbers. Groups may overlap, and need not cover the mesh.</summary>
/// <param name="Name">Its name, or its number as text if it has no name.</param>
/// <param name="Number">Its number in the file, if it has one.</param>
/// <param name="Elements">Its elements, in increasing order.</param>
public sealed record MeshGroup(string Name, int? Number, IReadOnlyList<int> Elements)
{
    /// <summary>The groups on a mesh whose element e comes from element sources[e]. Empty ones are dropped.</summary>
    internal static MeshGroup[] Inherit(IReadOnlyList<MeshGroup> groups, int[] sources)
    {
        if (groups.Count == 0)
        {
            return [];
        }

        var heirs = new Preimages(sources, sources.Max() + 1);
        return [.. groups.Select(Inherited).Where(group => group.Elements.Count > 0)];

        MeshGroup Inherited(MeshGroup group)
        {
            List<int> elements = [];
            foreach (int old in group.Elements)
            {
                elements.AddRange(heirs[old]);
            }

            elements.Sort();
            return group with { Elements = [.. elements] };
        }
    }
}
