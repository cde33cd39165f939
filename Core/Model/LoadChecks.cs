using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>Refuses loads and load cases that cannot be solved at a problem's frequency.</summary>
internal static class LoadChecks
{
    public static void Validate(ScatteringProblem problem)
    {
        InputException.Unless(
            problem.Wavenumber > 0 || problem.Sources.All(source => source.Strength == SourceStrength.One),
            "A source's strength and phase need a positive frequency."
        );
        foreach (var load in problem.Loads)
        {
            InputException.Unless(
                problem.Mesh.Dimension == 3 || load.Axis is null or { Z: 0 },
                "The velocity's axis is in 3D, but the mesh is 2D."
            );
            InputException.Unless(
                load.Amplitude.Magnitude is >= 1e-30 and <= 1e30,
                "A velocity or a pressure must be between 1e-30 and 1e30 in modulus."
            );

            // Each refuses a frequency that it lacks.
            _ = (load.Factor(problem.Frequency), load.Field?.At(problem.Frequency));
        }

        foreach (var loadCase in problem.Excitations.OfType<LoadCase>().Where(one => one.Terms.Length > 1))
        {
            Point3[] places = [.. loadCase.Sources.Select(source => source.Position)];
            InputException.Unless(
                problem.Regions.At(places).Distinct().Count() <= 1,
                $"The sources of the load case '{loadCase.Name}' lie in different fluids, or some lie in a solid. Give "
                    + "them cases of their own, and add the results."
            );
        }

        CheckAxes(problem);
    }

    /// <summary>A part that reaches a plane of symmetry, and moves across it, would tear from its image.</summary>
    private static void CheckAxes(ScatteringProblem problem)
    {
        var torn =
            from plane in problem.SymmetryPlanes.Planes
            from part in problem.Parts.Conditions.Index()
            where part.Item.Loads.Any(load => Math.Abs(load.Axis?[plane.Axis] ?? 0) > 1e-9)
            from corner in Enumerable.Range(0, problem.Mesh.AllCorners.Length)
            where problem.Parts.OfElement[corner / problem.Mesh.Dimension] == part.Index
            where plane.Height(problem.Mesh.Positions[problem.Mesh.AllCorners[corner]]) == 0
            select plane;
        if (torn.FirstOrDefault() is { } across)
        {
            throw new InputException(
                $"A surface reaches the plane of symmetry {across.Equation} and moves across it, which is not "
                    + "symmetric. Solve the whole body."
            );
        }
    }
}
