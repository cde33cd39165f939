namespace AbemCluster.Problems;

/// <summary>Refuses surface conditions that make no sense, or that the chosen equation cannot take.</summary>
internal static class ConditionChecks
{
    /// <summary>The checks that need no mesh.</summary>
    public static void CheckValues(ScatteringProblem problem)
    {
        Check(problem.Fluid, "The medium", problem.Wavenumber);
        foreach (var condition in problem.Conditions)
        {
            Check(condition, problem.Wavenumber);
        }
    }

    public static void Validate(ScatteringProblem problem)
    {
        InputException.Unless(
            problem.Excitations.Count(incident => incident is SurfaceDrive) == (problem.IsDriven ? 1 : 0),
            "A problem needs one SurfaceDrive among its excitations if a part of the surface has a velocity or a "
                + "pressure other than 0, and else none."
        );
        InputException.Unless(
            problem.Conditions.Count == 0 || problem.Equation is Equation.Combined or Equation.Auto,
            "Only the combined formulation takes impedances, velocities, pressures, fluids, or conditions per group. "
                + "Use that, or auto."
        );
        if (problem.Wavenumber == 0 && problem.Settled().Equation == Equation.Combined)
        {
            InputException.Unless(
                problem.Side == Side.Exterior
                    || problem.Mesh.Mirrors.SoftPlanes != 0
                    || problem.ConditionsInUse.Any(condition =>
                        condition.Kind is ConditionKind.Soft or ConditionKind.Pressure
                    ),
                "At k = 0, the field in a hard room is fixed only up to a constant, which the combined formulation "
                    + "cannot solve. Use first-kind."
            );
        }
    }

    private static void Check(Fluid fluid, string subject, double wavenumber)
    {
        InputException.Unless(
            new[] { fluid.Density, fluid.SoundSpeed, fluid.ReferencePressure }.All(value =>
                value is > 0 and < double.PositiveInfinity
            ),
            $"{subject}'s density, sound speed and reference pressure must be positive and finite."
        );
        InputException.Unless(
            fluid.Attenuation is >= 0 and < double.PositiveInfinity,
            $"{subject}'s attenuation is {fluid.Attenuation} dB/m. It must be finite and not negative, since "
                + "a fluid gives out no energy."
        );
        InputException.Unless(
            fluid.Attenuation == 0 || wavenumber > 0,
            $"{subject}'s attenuation needs a positive frequency."
        );
    }

    private static void Check(SurfaceCondition condition, double wavenumber)
    {
        string kind = condition.Kind == ConditionKind.TransferImpedance
                ? "transfer impedance"
                : condition.Kind.ToString().ToLowerInvariant(),
            subject = $"The {kind} " + (condition.Group is null ? "of the surface" : $"of group '{condition.Group}'");
        InputException.Unless(Enum.IsDefined(condition.Kind), $"There is no kind of condition {condition.Kind}.");
        InputException.Unless(
            new[] { condition.Value, condition.Velocity }.All(value => value.Magnitude is 0 or (>= 1e-30 and <= 1e30)),
            $"{subject} must be 0, or between 1e-30 and 1e30 in modulus."
        );
        InputException.Unless(
            condition.Kind is not (ConditionKind.Soft or ConditionKind.Hard or ConditionKind.Fluid)
                || condition.Value == 0,
            "A soft, hard or fluid condition takes no value."
        );
        InputException.Unless(
            (condition.Velocity == 0 && !(condition.IsImpedance && condition.Drives))
                || (condition.IsImpedance && (condition.Value != 0 || condition.Kind == ConditionKind.Admittance)),
            $"{subject} takes no velocity beside it. That needs an admittance, or an impedance other than 0."
        );
        InputException.Unless(
            condition.Inside is null != (condition.Kind == ConditionKind.Fluid),
            "A condition has a fluid inside if it is of the kind Fluid, and else none."
        );
        InputException.Unless(
            condition.Kind is ConditionKind.Soft or ConditionKind.Hard or ConditionKind.Pressure || wavenumber > 0,
            $"{subject} needs a positive frequency."
        );
        if (condition.Inside is { } inside)
        {
            Check(
                inside,
                condition.Group is null ? "The inner fluid" : $"In group '{condition.Group}', the inner fluid",
                wavenumber
            );
        }

        InputException.Unless(
            !condition.IsImpedance || condition.Value.Real >= 0,
            $"{subject} has a negative real part, so it would give out energy. An impedance is the pressure over the "
                + "velocity into the surface."
        );
    }
}
