namespace AbemCluster.Summation.Multipole;

/// <summary>The parameters that decide the error of the plane-wave method.</summary>
/// <param name="Leaf">
/// The side of a leaf, in wavelengths. The translation series diverges on much smaller boxes.
/// </param>
/// <param name="Gap">The <see cref="BoxGrid.Gap"/>.</param>
/// <param name="Excess">The c in the bandwidth kd + c (kd)^(1/3) of a box with the diagonal d.</param>
/// <param name="Stencil">The nodes of an interpolation in each angle.</param>
internal sealed record MultipoleSettings(double Leaf, int Gap, double Excess, int Stencil)
{
    /// <summary>Translations magnify rounding, so tighter tolerances need double precision.</summary>
    public const double TightestInSingle = 1e-5;

    /// <summary>The cheapest settings for each relative error, as measured on spheres, cubes and plates.</summary>
    private static readonly (double Error, MultipoleSettings Settings)[] Measured =
    [
        (2e-3, new(0.5, 1, 2.5, 6)),
        (5e-4, new(0.5, 1, 3, 8)),
        (5e-5, new(0.35, 2, 3.6, 10)),
        (5e-6, new(0.5, 2, 4, 12)),
        (3e-7, new(0.5, 2, 5, 16)),
        (1e-8, new(1, 2, 6, 22)),
    ];

    public static double Tightest => Measured[^1].Error;

    /// <summary>The settings that are expected to meet a tolerance, the cheapest first.</summary>
    public static IEnumerable<MultipoleSettings> For(double tolerance) =>
        from entry in Measured
        where entry.Error <= tolerance * (1 + 1e-9)
        select entry.Settings;

    /// <param name="phase">|k| times the side of a box.</param>
    public int Bandwidth(double phase) => (int)((Math.Sqrt(3) * phase) + (Excess * Math.Cbrt(Math.Sqrt(3) * phase)));

    public double LeafSide(double wavenumber) => Leaf * 2 * Math.PI / Math.Abs(wavenumber);
}
