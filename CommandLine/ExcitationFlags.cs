using System.CommandLine;
using AbemCluster.Fields;
using AbemCluster.Formats.Cases;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that give plane waves and point sources.</summary>
internal sealed class ExcitationFlags(Command command)
{
    private readonly Flag direction =
            new(
                command,
                "--direction",
                "X,Y[,Z]",
                "The direction in which a plane wave travels. May be repeated. Default 1,0,0, if there is no other "
                    + "excitation."
            ),
        monostatic =
            new(
                command,
                "--monostatic",
                "FROM:TO:COUNT",
                "Plane waves that come from these azimuths, in degrees from x towards y."
            ),
        elevation =
            new(
                command,
                "--monostatic-elevation",
                "FROM:TO:COUNT",
                "Those waves come from each of these elevations, in degrees from the plane z = 0 towards z. Default 0."
            ),
        source =
            new(
                command,
                "--source",
                "X,Y[,Z]",
                "A point source. Without a strength, its field is the kernel G. May be repeated."
            );

    private readonly Flag[] strengths =
    [
        new(
            command,
            "--volume-velocity",
            "RE[,IM]",
            "The peak flow out of each source, in m^3/s. Give one for all, or one for each."
        ),
        new(command, "--power", "W", "Instead of that: the power that each source would radiate in free space."),
        new(command, "--phase", "DEG", "Multiplies each source by exp(i DEG). A positive phase is a delay."),
    ];

    private readonly Switch sum = new(
        command,
        "--sum",
        "Add a last excitation in which all sources and all loads on the surface act together."
    );

    public bool IsMonostatic(ParseResult parsed) => (monostatic.Text(parsed) ?? elevation.Text(parsed)) is not null;

    public PlaneWave[] Waves(ParseResult parsed, int dimension)
    {
        double[] elevations = elevation.Series(parsed) ?? [0],
            azimuths = monostatic.Series(parsed) ?? (IsMonostatic(parsed) ? [0] : []);
        InputException.Unless(
            elevations.All(angle => Math.Abs(angle) <= 90),
            $"{elevation.Origin(parsed)} must lie between -90 and 90 degrees."
        );
        return
        [
            .. direction.Vectors(parsed, dimension).Select(vector => new PlaneWave(vector)),
            .. from up in elevations from around in azimuths select new PlaneWave(-Directions.FromDegrees(around, up)),
        ];
    }

    public SourceKeys[] Sources(ParseResult parsed, int dimension)
    {
        Flag.Exclude(parsed, strengths[..2]);
        Point3[] places = source.Vectors(parsed, dimension);
        foreach (var flag in strengths.Where(flag => flag.All(parsed).Length > 0))
        {
            InputException.Unless(
                places.Length > 0 && flag.All(parsed).Length is var count && (count == 1 || count == places.Length),
                $"{flag.Origin(parsed)} needs --source, and one value for all sources or one for each."
            );
        }

        return
        [
            .. places.Select(
                (place, number) =>
                    new SourceKeys(
                        place,
                        [
                            .. from flag in strengths
                            let texts = flag.All(parsed)
                            where texts.Length > 0
                            select new ConditionEntry(
                                flag.Name[2..],
                                texts[number % texts.Length],
                                flag.Origin(parsed)
                            ),
                        ]
                    )
            ),
        ];
    }

    /// <summary>
    /// In this order: plane waves, plain sources, the surface's plain drive, the load cases, and their sum.
    /// </summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="problem">It gives the loads, and the fluid around each source.</param>
    /// <param name="sources">All sources.</param>
    public IncidentField[] All(ParseResult parsed, ScatteringProblem problem, SourceKeys[] sources)
    {
        int dimension = problem.Mesh.Dimension;
        var points = sources.ToLookup(one => one.Case, one =>
            one.ToSource(
                dimension,
                problem.Fluids[problem.HasFluidBodies ? problem.Regions.OfSource(one.Position) : Regions.Medium]
            )
        );
        string?[] driven =
        [
            .. problem
                .PartsInUse.Order()
                .SelectMany(part => problem.Parts.Conditions[part].AllLoads)
                .Select(load => load.Case)
                .Distinct(),
        ];
        IncidentField[] radiating =
        [
            .. Terms(null),
            .. driven
                .Union(points.Select(group => group.Key))
                .OfType<string>()
                .OrderBy(name => Array.IndexOf(Ears.Names, name))
                .Select(name => new LoadCase(name, Terms(name))),
        ];
        InputException.Unless(
            !sum.IsOn(parsed) || radiating.Length > 1,
            "--sum needs at least two sources or load cases."
        );
        IncidentField[] all =
        [
            .. Waves(parsed, dimension),
            .. radiating,
            .. sum.IsOn(parsed)
                ? [new LoadCase("sum", [.. radiating.SelectMany(one => one.Terms)])]
                : (IncidentField[])[],
        ];
        return all is [] ? [new PlaneWave(Point3.Axis(0))] : all;

        IncidentField[] Terms(string? name) =>
            [.. points[name], .. driven.Contains(name) ? [new SurfaceDrive { Case = name }] : (IncidentField[])[]];
    }
}
