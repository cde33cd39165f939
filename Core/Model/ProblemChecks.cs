using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>Refuses combinations that make no sense, or that no equation here can solve, and says why.</summary>
internal static class ProblemChecks
{
    /// <summary>
    /// The largest distance of a point or source from the origin. Beyond it, rounding loses the phase k r.
    /// </summary>
    public const double FarthestPoint = 1e9;

    /// <summary>
    /// The smallest k times size, other than 0, for a hard body. Its density is a constant plus a term of order k, and
    /// below this limit rounding loses that term.
    /// </summary>
    private const double SmallestHardPhase = 1e-10;

    /// <summary>
    /// In nepers. A plane wave and a far field grow by so much, and must stay within single precision.
    /// </summary>
    private const double LargestDecay = 30;

    public static int HighestDegree(int dimension) => dimension == 2 ? 4 : 3;

    public static void Validate(this ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        int highest = HighestDegree(mesh.Dimension);
        InputException.Unless(Enum.IsDefined(problem.Side), $"There is no side {problem.Side}.");
        InputException.Unless(Enum.IsDefined(problem.Equation), $"There is no formulation {problem.Equation}.");
        InputException.Unless(
            problem.Degree >= 0 && problem.Degree <= highest,
            $"In {mesh.Dimension}D the degree must lie between 0 and {highest}, but is {problem.Degree}."
        );
        ConditionChecks.CheckValues(problem);
        var regions = problem.Regions;
        if (
            problem.Side == Side.Interior
            && mesh
                .Bodies.Zip(Body.Depths(mesh), regions.OfBodies)
                .FirstOrDefault(body => body is (_, 0, { Inside: Regions.Solid }))
                .First
                is { } screen
        )
        {
            throw new InputException(
                $"The surface at {screen.Sample(mesh)} {(screen.IsClosed ? "lets sound through" : "is open")}, and a "
                    + "screen has no interior. Solve the exterior, or close it."
            );
        }

        if (
            problem.Equation is not (Equation.Combined or Equation.Auto)
            && EquationChoice.NeedForCombined(problem) is { } need
        )
        {
            throw new InputException($"Only the combined formulation takes {need}. Use that, or auto.");
        }

        InputException.Unless(
            problem.Fluid.Decay * mesh.BoundsWithImages.Union(default).Diagonal <= LargestDecay,
            $"Between the origin and the bodies, the attenuation of {problem.Fluid.Attenuation} dB/m leaves "
                + "nothing of a wave. Is it per metre?"
        );
        InputException.Unless(
            problem.Equation != Equation.Direct || mesh.IsClosed,
            "The direct formulation needs closed bodies: a screen has a trace on each side. Use first-kind."
        );
        foreach (var excitation in problem.Excitations.SelectMany(one => one.Terms).Distinct())
        {
            if (excitation is PointSource source)
            {
                CheckSource(problem, source);
            }
            else if (excitation is PlaneWave wave)
            {
                problem.CheckPlanar(wave.GivenDirection, "direction");
            }
        }

        ConditionChecks.Validate(problem);
        LoadChecks.Validate(problem);
        CheckLongWaves(problem.Settled());
    }

    /// <summary>Checks a direction of the far field, and returns its unit vector.</summary>
    public static Point3 CheckDirection(this ScatteringProblem problem, Point3 direction)
    {
        InputException.Unless(
            problem.HasFarField,
            problem.Side == Side.Interior
                ? "An interior problem has no far field. Ask for points."
                : "In 2D there is no far field at k = 0. Ask for points."
        );
        return problem.CheckPlanar(direction, "direction").AsDirection();
    }

    public static Point3 CheckPoint(this ScatteringProblem problem, Point3 point) =>
        point.Length <= FarthestPoint
            ? problem.CheckPlanar(point, "point")
            : throw new InputException($"The point {point} is not finite, or farther away than 1e9.");

    private static Point3 CheckPlanar(this ScatteringProblem problem, Point3 vector, string noun) =>
        problem.Mesh.Dimension == 3 || vector.Z == 0
            ? vector
            : throw new InputException(
                $"The {noun} {vector} is in 3D, but the mesh is 2D: it lies in the plane z = 0."
            );

    private static void CheckSource(ScatteringProblem problem, PointSource source)
    {
        var mesh = problem.Mesh;
        InputException.Unless(
            source.Dimension == mesh.Dimension,
            $"The source at {source.Position} was made for {source.Dimension}D, but the mesh is {mesh.Dimension}D."
        );
        problem.CheckPlanar(source.Position, "source at");
        double reach = SurfaceLift.OnSurface * mesh.Diameter;
        InputException.Unless(
            !mesh.Elements.Any(element => mesh.Map.IsWithin(element, source.Position, reach)),
            $"The source at {source.Position} lies on the surface, where its field is infinite. Move it off."
        );
    }

    private static void CheckLongWaves(ScatteringProblem problem)
    {
        var bodies = SmallBodies.Phases(problem);
        bool direct = problem.Equation == Equation.Direct,
            smallRoom = bodies.Any(body => body is { Side: -1, Phase: > 0 and < SmallBodies.Small });
        foreach (var (body, side, phase) in bodies.Where(body => body.Phase < SmallBodies.Tiny))
        {
            InputException.Unless(
                phase is 0 or >= SmallestHardPhase,
                $"k times a hard body's size is {phase:G3}. Below {SmallestHardPhase:0e0}, rounding hides all that "
                    + "differs from k = 0, so use that."
            );
            if (problem.Equation == Equation.Combined)
            {
                continue;
            }

            foreach (var source in problem.Sources.Where(source => body.Encloses(problem.Mesh, source.Position)))
            {
                InputException.Unless(
                    phase > 0 || !problem.ComesFromMedium(source),
                    $"The source at {source.Position} gives Neumann data of non-zero mean. At k = 0, that has no "
                        + "solution inside a hard body."
                );
                InputException.Unless(
                    (phase > 0 && side < 0) || (direct && !smallRoom),
                    $"The source at {source.Position} is inside a hard body, and near k = 0 no double layer "
                        + "carries its "
                        + (
                            smallRoom
                                ? "flux. Nor can the direct formulation solve so small a room."
                                : "flux. Use the direct formulation."
                        )
                );
            }
        }

        InputException.Unless(
            !(direct && smallRoom),
            $"k times a hard room's size is below {SmallBodies.Small}, where the direct formulation loses the field's "
                + "mean. Use first-kind."
        );
    }
}
