namespace AbemCluster.Problems;

/// <summary>
/// The condition on a part of the surface. Values are peak amplitudes for the time factor exp(-iwt). A velocity or a
/// pressure acts only in the excitation <see cref="SurfaceDrive"/>. In other excitations, a part with a velocity is
/// hard, and a part with a pressure is soft.
/// </summary>
/// <param name="Kind">What is prescribed.</param>
/// <param name="Value">Its value; none if soft, hard or a fluid.</param>
public sealed record SurfaceCondition(ConditionKind Kind, Complex Value = default)
{
    /// <summary>
    /// The name or number of one of the <see cref="Geometry.Mesh.Groups"/>. If null, the condition holds wherever no
    /// group has its own.
    /// </summary>
    public string? Group { get; init; }

    /// <summary>With an impedance, an admittance or a transfer impedance: the surface's own velocity, in m/s.</summary>
    public Complex Velocity { get; init; }

    /// <summary>For <see cref="ConditionKind.Fluid"/>: the fluid in the body.</summary>
    public Fluid? Inside { get; init; }

    /// <summary>For an impedance or an admittance: its <see cref="Value"/> over frequency.</summary>
    internal FrequencyTable? Table { get; init; }

    /// <summary>Further velocities, or for <see cref="ConditionKind.Pressure"/> pressures.</summary>
    internal SurfaceLoad[] Loads { get; init; } = [];

    /// <summary>Those, and the load that its own value or velocity is.</summary>
    internal SurfaceLoad[] AllLoads =>
        (Kind is ConditionKind.Velocity or ConditionKind.Pressure ? Value : Velocity) is var own && own != 0
            ? [new(own), .. Loads]
            : Loads;

    internal bool Drives => AllLoads.Length > 0;

    /// <summary>Whether its value relates a pressure to a velocity.</summary>
    internal bool IsImpedance =>
        Kind is ConditionKind.Impedance or ConditionKind.Admittance or ConditionKind.TransferImpedance;

    /// <summary>Whether sound passes through the surface.</summary>
    internal bool Transmits => Kind is ConditionKind.TransferImpedance or ConditionKind.Fluid;

    internal bool Absorbs => (IsImpedance && Value.Real > 0) || Inside?.Attenuation > 0;

    /// <summary>The condition of bodies that are made of a fluid.</summary>
    public static SurfaceCondition OfFluid(Fluid inside) => new(ConditionKind.Fluid) { Inside = inside };

    internal static SurfaceCondition Of(BoundaryCondition condition) =>
        new(condition == BoundaryCondition.Soft ? ConditionKind.Soft : ConditionKind.Hard);

    /// <summary>Whether it differs from another only in its group.</summary>
    internal bool IsLike(SurfaceCondition other) =>
        (Kind, Value, Velocity, Inside, Table?.Name, Loads.Length)
            == (other.Kind, other.Value, other.Velocity, other.Inside, other.Table?.Name, other.Loads.Length)
        && Loads.Zip(other.Loads).All(pair => pair.First.IsLike(pair.Second));

    /// <summary>
    /// The condition as p u + q d_n u = g times the load, with n into the medium. Euler's equation is
    /// d_n u = i k rho c v. For a transfer impedance, u is the jump.
    /// </summary>
    internal (Complex P, Complex Q, Complex G) Robin(double wavenumber, Fluid fluid)
    {
        Complex perVelocity = new(0, wavenumber * fluid.Impedance);
        return Kind switch
        {
            ConditionKind.Soft or ConditionKind.Pressure => (1, 0, 1),
            ConditionKind.Impedance or ConditionKind.TransferImpedance => Value == 0
                ? (1, 0, 0)
                : (perVelocity / Value, 1, perVelocity),
            ConditionKind.Admittance => (perVelocity * Value, 1, perVelocity),
            _ => (0, 1, perVelocity),
        };
    }
}
