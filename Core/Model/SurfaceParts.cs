using System.Globalization;
using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>Which condition holds on each element.</summary>
/// <param name="Conditions">The groups' conditions, followed by the condition on the rest of the surface.</param>
/// <param name="OfElement">For each element, the index of its condition.</param>
internal sealed record SurfaceParts(SurfaceCondition[] Conditions, int[] OfElement)
{
    private const int MostGroupsListed = 20;

    /// <summary>Each condition with the area that it covers. The last area may be 0.</summary>
    public (SurfaceCondition Condition, double Area)[] Areas(Mesh mesh)
    {
        var areas = new double[Conditions.Length];
        for (int element = 0; element < OfElement.Length; element++)
        {
            areas[OfElement[element]] += mesh.TrueAreas[element];
        }

        return [.. Conditions.Zip(areas)];
    }

    /// <exception cref="InputException">A group is unknown, or an element has two conditions.</exception>
    public static SurfaceParts Of(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        SurfaceCondition[] conditions = ConditionsOf(problem),
            named = conditions[..^1];
        int[] ofElement = [.. Enumerable.Repeat(named.Length, mesh.ElementCount)];
        foreach (var (index, condition) in named.Index())
        {
            foreach (int element in Find(mesh, condition.Group!).SelectMany(group => group.Elements))
            {
                if (ofElement[element] is var other && other < index && !named[other].IsLike(condition))
                {
                    throw new InputException(
                        $"The groups '{named[other].Group}' and '{condition.Group}' overlap at "
                            + $"{mesh.Centre(element).Position}, and have different conditions."
                    );
                }

                ofElement[element] = Math.Min(ofElement[element], index);
            }
        }

        return new(conditions, ofElement);
    }

    /// <summary>The <see cref="Conditions"/> of a problem, whatever its mesh.</summary>
    public static SurfaceCondition[] ConditionsOf(ScatteringProblem problem)
    {
        SurfaceCondition[] rest = [.. problem.Conditions.Where(condition => condition.Group is null)];
        InputException.Unless(rest.Length <= 1, "Only one condition can be without a group.");
        return
        [
            .. problem.Conditions.Where(condition => condition.Group is not null),
            rest.FirstOrDefault() ?? SurfaceCondition.Of(problem.Condition),
        ];
    }

    /// <summary>Finds groups by exact name, else by number, else by name ignoring case.</summary>
    private static MeshGroup[] Find(Mesh mesh, string name)
    {
        Func<MeshGroup, bool>[] ways =
        [
            group => group.Name == name,
            group => group.Number?.ToString(CultureInfo.InvariantCulture) == name,
            group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase),
        ];
        string known =
            string.Join(", ", mesh.Groups.Take(MostGroupsListed).Select(group => $"'{group.Name}'"))
            + (mesh.Groups.Count > MostGroupsListed ? ", ..." : "");
        return ways.Select(way => mesh.Groups.Where(way).ToArray()).FirstOrDefault(found => found.Length > 0)
            ?? throw new InputException(
                mesh.EmptyGroups is var (names, cause) && names.Contains(name, StringComparer.OrdinalIgnoreCase)
                    ? $"The mesh's file names the group '{name}', but no element of the surface is in it. {cause}"
                    : $"The mesh has no group '{name}'. "
                        + (known == "" ? "It has no groups at all." : $"Its groups are {known}.")
            );
    }
}
