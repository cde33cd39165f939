using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>Puts a problem's mesh on its planes, once, before a run.</summary>
internal static class Placement
{
    /// <summary>The part of a unit vector, or of the scene's size, below which an excitation is symmetric.</summary>
    private const double Symmetric = 1e-12;

    /// <summary>The problem on a mesh that has its <see cref="Mesh.Mirrors"/>.</summary>
    /// <exception cref="InputException">The planes, or the bodies and waves between them, make no scene.</exception>
    public static ScatteringProblem Placed(this ScatteringProblem problem)
    {
        if (problem.Planes is [] or [{ Side: not 0 }, ..])
        {
            return problem;
        }

        ConditionChecks.CheckValues(problem);
        PlaneChecks.CheckPlanes(problem);
        var mirrors = new Mirrors([.. problem.Planes.Select(plane => plane with { Side = SideOf(problem, plane) })]);
        PlaneChecks.CheckSides(problem, mirrors);
        var standing = Standing.On(problem.Mesh, mirrors);
        PlaneChecks.CheckSeams(standing);
        problem = WithoutCoveredFaces(problem.Among(standing, mirrors.Planes));
        PlaneChecks.CheckFacesInPlanes(problem);

        var unfolded = mirrors.Symmetry.Where(plane =>
            !problem.Excitations.SelectMany(one => one.Terms).All(one => IsSymmetric(problem, one, plane))
        );
        problem = unfolded.Exist ? Unfolded(problem, unfolded) : problem;
        problem.Mesh.Warnings =
        [
            .. problem.Mesh.Warnings.Where(text => !Hole.IsWarning(text)),
            .. Hole.Warnings(problem.Mesh),
        ];
        problem.Gaps = problem.Gaps.Mirrored(mirrors, unfolded);
        return problem;
    }

    /// <summary>The problem on a mesh that holds its images in some planes.</summary>
    public static ScatteringProblem On(this ScatteringProblem problem, MirroredMesh whole) =>
        problem.Among(
            whole.Unfolded(),
            [
                .. problem.Planes.Select(plane =>
                    whole.Mirrors.Planes.Contains(plane) ? plane with { IsUnfolded = true } : plane
                ),
            ]
        );

    /// <summary>
    /// That of the mesh's farthest point, or for a mesh in the plane that of the first source off it.
    /// </summary>
    private static int SideOf(ScatteringProblem problem, MirrorPlane plane)
    {
        var (box, rounding) = (problem.Mesh.Bounds, Mirrors.Rounding(problem.Mesh));
        double[] offsets =
        [
            new[] { box.High, box.Low }.Select(corner => corner[plane.Axis] - plane.Position).MaxBy(Math.Abs),
            .. problem.Sources.Select(source => source.Position[plane.Axis] - plane.Position),
        ];
        return Math.Sign(offsets.FirstOrDefault(offset => Math.Abs(offset) > rounding, 1));
    }

    private static bool IsSymmetric(ScatteringProblem problem, IncidentField incident, MirrorPlane plane) =>
        incident switch
        {
            PlaneWave wave => Math.Abs(wave.Direction[plane.Axis]) <= Symmetric,
            PointSource source => Math.Abs(plane.Height(source.Position)) <= Symmetric * problem.Mesh.Diameter,
            _ => true,
        };

    /// <summary>Leaves out the faces in a plane that lie under a solid body, or that only close a fluid one.</summary>
    private static ScatteringProblem WithoutCoveredFaces(ScatteringProblem problem)
    {
        var (mesh, parts) = (problem.Mesh, problem.Parts);
        var byPlace = Enumerable
            .Range(0, mesh.ElementCount)
            .ToLookup(element => mesh.Mirrors.HoldingElement(mesh, element) != 0);
        if (!byPlace.Contains(true) || Standing.OffPlanes(mesh) is not { } raised)
        {
            return problem;
        }

        var bodies = problem.On(raised);
        bodies.Parts = parts with { OfElement = [.. byPlace[false].Select(element => parts.OfElement[element])] };
        int[] above = bodies.Regions.At([.. byPlace[true].Select(element => JustAbove(mesh, element))]);
        HashSet<int> covered =
        [
            .. from face in byPlace[true].Zip(above)
            where
                face.Second == Regions.Solid
                || (
                    parts.Conditions[parts.OfElement[face.First]].Kind == ConditionKind.Fluid
                    && raised.Bodies.Exists(body =>
                        body.IsClosed && body.BoundsOfWhole(raised).Contains(JustAbove(mesh, face.First))
                    )
                )
            select face.First,
        ];
        if (covered.Count == 0)
        {
            return problem;
        }

        var rest = Standing.Without(mesh, covered.Contains)!;
        rest.Repairs =
        [
            .. rest.Repairs,
            $"Elements left out since a body stands on a plane with them: {covered.Count}.",
        ];
        HashSet<SurfaceCondition> left =
        [
            .. parts
                .OfElement.Where((_, element) => !covered.Contains(element))
                .Distinct()
                .Select(part => parts.Conditions[part]),
        ];
        SurfaceCondition[] gone = [.. problem.Conditions.Where(one => one.Group is not null && !left.Contains(one))];
        if (Array.Find(gone, one => one.Drives && !left.Any(one.IsLike)) is { } hidden)
        {
            throw new InputException(
                $"The group '{hidden.Group}' is driven, but a body stands on it, as at "
                    + $"{mesh.Place(mesh.Centre(covered.Min()).Position)}. No sound leaves it there."
            );
        }

        return problem.Among(rest, problem.Planes, [.. problem.Conditions.Except(gone)]);
    }

    private static Point3 JustAbove(Mesh mesh, int face)
    {
        var plane = mesh.Mirrors.Of(mesh.Mirrors.HoldingElement(mesh, face)).Planes[0];
        return mesh.Centre(face).Position + (mesh.PlaneRounding * plane.Side * Point3.Axis(plane.Axis));
    }

    private static ScatteringProblem Unfolded(ScatteringProblem problem, Mirrors planes)
    {
        InputException.Unless(
            problem.Mesh.Surface == CurvedSurface.None,
            "The faceted sphere and circle cannot be completed by an image. Take their exact surface."
        );
        var whole = problem.On(new MirroredMesh(problem.Mesh, (0..problem.Mesh.ElementCount).Indices(), planes));
        PlaneChecks.CheckSeams(whole.Mesh);
        whole.Mesh.Repairs =
        [
            .. whole.Mesh.Repairs,
            "The mesh is completed by its image in "
                + $"{string.Join(" and ", planes.Planes.Select(plane => plane.Equation))}, "
                + "since an excitation is not symmetric there.",
        ];
        return whole;
    }
}
