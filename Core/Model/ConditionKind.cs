namespace AbemCluster.Problems;

/// <summary>What a <see cref="SurfaceCondition"/> prescribes.</summary>
public enum ConditionKind
{
    /// <summary>The pressure vanishes.</summary>
    Soft,

    /// <summary>The normal velocity vanishes.</summary>
    Hard,

    /// <summary>
    /// The pressure over the velocity into the surface, in Pa s/m. Its real part must not be negative.
    /// </summary>
    Impedance,

    /// <summary>The velocity into the medium, in m/s. A screen moves along its normal.</summary>
    Velocity,

    /// <summary>The pressure, in Pa.</summary>
    Pressure,

    /// <summary>One over the <see cref="Impedance"/>, in m/(Pa s).</summary>
    Admittance,

    /// <summary>
    /// The jump in pressure across a sheet over the velocity through it, in Pa s/m, as for a fabric or a perforate. A
    /// closed surface with such a part is a thin shell, with the same fluid inside it.
    /// </summary>
    TransferImpedance,

    /// <summary>
    /// The surface encloses the fluid <see cref="SurfaceCondition.Inside"/>. It must cover whole bodies.
    /// </summary>
    Fluid,
}
