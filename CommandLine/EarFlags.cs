using System.CommandLine;
using AbemCluster.Fields;
using AbemCluster.Formats.Cases;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that ask for head-related transfer functions. Each ear becomes a load case.</summary>
internal sealed class EarFlags(Command command)
{
    /// <summary>A point this near to the surface, relative to the head, is meant to be on it.</summary>
    private const double OnSurface = 2e-3;

    private readonly Flag[] ears =
    [
        new(
            command,
            "--left-ear",
            "GROUP|X,Y,Z",
            "For hrtf.csv and hrtf.sofa: a group, a point on the surface, or a microphone off it. The head's centre "
                + "must be the origin, with x ahead and y to the left. The default condition is then hard."
        ),
        new(command, "--right-ear", "GROUP|X,Y,Z", "The same for the other ear."),
    ];

    public bool Given(ParseResult parsed)
    {
        int count = ears.Count(flag => flag.Text(parsed) is not null);
        InputException.Unless(count != 1, "Give both --left-ear and --right-ear.");
        return count > 0;
    }

    /// <summary>Refuses a head that SOFA's axes do not fit.</summary>
    public static void Check(ScatteringProblem problem)
    {
        var (left, right) = (Ears.Position(problem, 0), Ears.Position(problem, 1));
        InputException.Unless(
            problem is { Mesh.Dimension: 3, Side: Side.Exterior, Planes: [] },
            "Ears need an exterior problem in 3D, with no ground and no plane of symmetry."
        );
        InputException.Unless(
            problem.Mesh.Bounds.Contains(default) && left.Y > 0 && right.Y < 0,
            $"The ears are at {left} and {right} m. Put the head's centre at the origin, with its left ear towards +y."
        );
        foreach (var ear in problem.Excitations.OfType<LoadCase>().Where(one => Ears.Names.Contains(one.Name)))
        {
            InputException.Unless(
                ear.Terms is [SurfaceDrive] || (ear.Terms is [PointSource] && problem.ComesFromMedium(ear)),
                $"The {ear.Name} lies inside the head, or its load case has further sources. Give a point on the "
                    + "surface or off it."
            );
        }
    }

    /// <summary>The mesh, the groups' conditions and the sources, with the ears added.</summary>
    public (Mesh Mesh, SurfaceCondition[] Groups, SourceKeys[] Sources) Add(
        ParseResult parsed,
        Mesh mesh,
        SurfaceCondition[] groups,
        SurfaceCondition rest
    )
    {
        List<SourceKeys> sources = [];
        foreach (var (flag, name) in Given(parsed) ? ears.Zip(Ears.Names) : [])
        {
            string group = flag.Text(parsed)!;
            if (Numbers.ToVector(group) is { } point)
            {
                if (!mesh.Elements.Any(element => mesh.Map.IsWithin(element, point, OnSurface * mesh.Diameter)))
                {
                    sources.Add(new(point, [new("case", name, flag.Origin(parsed))]));
                    continue;
                }

                (mesh, group) = (new GroupByPosition(name) { Near = point }.AddTo(mesh), name);
            }

            var before = Array.Find(groups, condition => condition.Group == group);
            groups =
            [
                .. groups.Where(condition => condition != before),
                Driven(before ?? rest, name, flag.Origin(parsed)) with
                {
                    Group = group,
                },
            ];
        }

        return (mesh, groups, [.. sources]);
    }

    private static SurfaceCondition Driven(SurfaceCondition condition, string name, string place) =>
        condition.Kind
            is ConditionKind.Hard
                or ConditionKind.Velocity
                or ConditionKind.Impedance
                or ConditionKind.Admittance
            ? condition with
            {
                Kind = condition.Kind == ConditionKind.Hard ? ConditionKind.Velocity : condition.Kind,
                Loads = [.. condition.Loads, new(Complex.One) { Case = name }],
            }
            : throw new InputException($"{place} needs a surface that is hard, or has an impedance or an admittance.");
}
