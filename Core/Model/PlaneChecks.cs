using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>Refuses planes that make no scene, and what lies on their wrong side.</summary>
internal static class PlaneChecks
{
    public static void CheckPlanes(ScatteringProblem problem)
    {
        foreach (var plane in problem.Planes)
        {
            InputException.Unless(
                Enum.IsDefined(plane.Coordinate)
                    && Enum.IsDefined(plane.Kind)
                    && Math.Abs(plane.Position) <= ProblemChecks.FarthestPoint,
                "A plane needs one of the three coordinates, a known kind, and a finite position below 1e9."
            );
            InputException.Unless(
                plane.Axis < problem.Mesh.Dimension,
                $"The mesh is 2D, so it has no plane {plane.Equation}. Use x or y."
            );
            if (problem.Planes.Where(other => other.Axis == plane.Axis).ToArray() is [var first, var second, ..])
            {
                throw new InputException(
                    $"The planes {first.Equation} and {second.Equation} are parallel, and would give images without "
                        + "end. Planes must be at right angles."
                );
            }
        }
    }

    public static void CheckSides(ScatteringProblem problem, Mirrors mirrors)
    {
        var (mesh, rounding) = (problem.Mesh, Mirrors.Rounding(problem.Mesh));
        foreach (var plane in mirrors.Planes)
        {
            Point3 lowest = mesh.Map.Atlas?.Extremes.Highest(point => -plane.Height(point))
                ?? mesh.Vertices.MinBy(plane.Height);
            InputException.Unless(
                plane.Height(lowest) >= -rounding,
                $"The mesh lies on both sides of the {Name(plane)}: at {mesh.Place(lowest)} it is "
                    + $"{-plane.Height(lowest):G3} m behind it. "
                    + (plane.IsGround ? "Cut that part off, or move the plane." : "Give only the part on one side.")
            );
            foreach (var incident in plane.IsGround ? problem.Excitations.SelectMany(one => one.Terms) : [])
            {
                Check(incident, plane);
            }
        }
    }

    public static void CheckSeams(Mesh mesh)
    {
        if (mesh.Edges.Junction is [var side, ..])
        {
            throw new InputException(
                "With its mirror images, the surface has an inner wall or touches itself at "
                    + $"{mesh.Place(mesh.Positions[mesh.AllCorners[side]])}. Remove inner walls, or "
                    + "separate the bodies."
            );
        }
    }

    /// <summary>Refuses a drive in a plane that has no solution, or two meanings.</summary>
    public static void CheckFacesInPlanes(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var condition = problem.Parts.Conditions[problem.Parts.OfElement[element]];
            if (
                !condition.Drives
                || mesh.Mirrors.Of(mesh.Mirrors.HoldingElement(mesh, element)).Planes is not [var plane]
            )
            {
                continue;
            }

            string? fault = (plane.Kind, condition.Kind) switch
            {
                (PlaneKind.Symmetry, _) =>
                    "A sheet moves along its normal, which is not symmetric. For a baffle, make the plane a ground.",
                (PlaneKind.Soft, ConditionKind.Pressure) =>
                    "The pressure would jump at its rim, with infinite energy. Give it a velocity.",
                (PlaneKind.Hard, ConditionKind.TransferImpedance) =>
                    "Nothing flows through it there. Give it an impedance.",
                _ => null,
            };
            if (fault is not null)
            {
                throw new InputException(
                    $"The driven surface at {mesh.Place(mesh.Centre(element).Position)} lies in the "
                        + $"{Name(plane)}. {fault}"
                );
            }
        }
    }

    private static string Name(MirrorPlane plane) =>
        $"{(plane.IsGround ? "ground" : "plane of symmetry")} {plane.Equation}";

    private static void Check(IncidentField incident, MirrorPlane ground)
    {
        var (subject, height) = incident switch
        {
            PointSource source => ($"The source at {source.Position}", ground.Height(source.Position)),
            PlaneWave wave => (
                $"The plane wave along {wave.GivenDirection}",
                -ground.Side * wave.Direction[ground.Axis]
            ),
            _ => ("", 1),
        };
        InputException.Unless(
            height >= 0,
            $"{subject} {(incident is PlaneWave ? "comes from" : "lies")} behind the {Name(ground)}. "
                + $"The medium is where {ground.Front}."
        );
        InputException.Unless(
            height > 0 || ground.Kind != PlaneKind.Soft,
            $"{subject} lies in the soft {Name(ground)}, so its reflection cancels it everywhere."
        );
    }
}
