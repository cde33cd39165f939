using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>What an element is in the <see cref="CombinedField"/> equations.</summary>
internal enum ElementRole
{
    /// <summary>It belongs to a closed body, and its condition holds on one side.</summary>
    Wall,

    /// <summary>Its condition holds on both sides.</summary>
    Sheet,

    /// <summary>Its condition is on the jump of the field, and the velocity is the same on both sides.</summary>
    Perforate,

    /// <summary>It lies between two fluids.</summary>
    Interface,

    /// <summary>Its image doubles its single layer, and cancels its double layer.</summary>
    InHardPlane,

    /// <summary>Its image does the opposite.</summary>
    InSoftPlane,

    /// <summary>It does not change the field.</summary>
    Transparent,
}

/// <summary>
/// How an element's condition p u + q d_n u = g enters the <see cref="CombinedField"/> equations. The value equation
/// gains OnSingle phi + Mixed psi, and the slope equation Mixed phi + OnDouble psi. In a fluid of relative density rho,
/// u stands for the pressure over sqrt(rho), which keeps the matrix symmetric.
/// </summary>
/// <param name="Role">What the element is.</param>
/// <param name="Side">1 if the normal points into the fluid, and else -1.</param>
/// <param name="Robin">p, q, and the g of a load of 1. That is 0 where no load acts.</param>
/// <param name="Absorption">The tau of the condition d_n u + tau u = 0 behind a wall.</param>
internal sealed record Coupling(ElementRole Role, int Side, (Complex P, Complex Q, Complex G) Robin, Complex Absorption)
{
    private readonly Complex divisor = (Robin.Q * Absorption) - Robin.P;

    /// <summary>The fluid in front of the element, and its relative density.</summary>
    public (int Region, double Density) Front { get; init; } = (Regions.Medium, 1);

    /// <summary>The same behind an interface.</summary>
    public (int Region, double Density) Back { get; init; } = (Regions.Solid, 1);

    public bool IsWall => Role == ElementRole.Wall;

    public bool HasSingle =>
        Role is ElementRole.Wall or ElementRole.Interface
        || (Role is ElementRole.Sheet or ElementRole.InHardPlane && Robin.P != 0);

    public bool HasDouble =>
        Role is ElementRole.Wall or ElementRole.Interface
        || (Role is ElementRole.Sheet or ElementRole.Perforate or ElementRole.InSoftPlane && Robin.Q != 0);

    /// <summary>The number of its sides on which the densities meet a fluid.</summary>
    public int WettedSides => Role is ElementRole.Wall or ElementRole.InHardPlane or ElementRole.InSoftPlane ? 1 : 2;

    /// <summary>The Y in d_n u = Y u that its single layer feels; infinite if soft.</summary>
    public Complex Admittance =>
        Robin.Q == 0 || Role == ElementRole.Interface ? double.PositiveInfinity : -Robin.P / Robin.Q;

    public Complex OnSingle =>
        IsWall ? Robin.Q / divisor
        : HasSingle && Role != ElementRole.Interface ? -Robin.Q / (WettedSides * Robin.P)
        : 0;

    public Complex Mixed => IsWall ? -Side * ((Robin.Q * Absorption) + Robin.P) / (2 * divisor) : 0;

    public Complex OnDouble =>
        IsWall ? Absorption * Robin.P / divisor
        : HasDouble ? Robin.P / ((Role == ElementRole.Sheet ? 2 : 1) * Robin.Q)
        : 0;

    /// <summary>What g adds to the right-hand sides of the two equations.</summary>
    public (Complex Value, Complex Slope) Drive =>
        IsWall ? (-Robin.G / divisor, Side * Absorption * Robin.G / divisor)
        : Robin.Q == 0 || Role == ElementRole.InHardPlane ? (HasSingle ? Robin.G / Robin.P : 0, 0)
        : (0, Side * Robin.G / Robin.Q);

    /// <summary>The single layer of a rigid piston in a baffle, which its velocity gives; else 0.</summary>
    public Complex GivenSingle => Role == ElementRole.InHardPlane && Robin.P == 0 ? -Robin.G / Robin.Q : 0;

    /// <summary>About the field that the drive makes on the element.</summary>
    public Complex DrivenField => Robin.G / divisor;

    /// <summary>
    /// On an interface, psi is the pressure times the root of the sum of 1 / rho on its two sides. With the like scale
    /// for phi, V and W keep their size at any ratio of the densities.
    /// </summary>
    private double DoubleScale => Math.Sqrt((1 / Front.Density) + (1 / Back.Density));

    private double SingleScale => Math.Sqrt(Front.Density + Back.Density);

    public LayerWeights WeightsIn(int region) =>
        Role != ElementRole.Interface ? (region == Front.Region ? LayerWeights.One : default)
        : region == Front.Region ? WeightsIn(Front.Density, 1)
        : region == Back.Region ? WeightsIn(Back.Density, -1)
        : default;

    /// <summary>The total pressure in front, or on a sheet its jump.</summary>
    /// <param name="psi">The double layer.</param>
    /// <param name="phi">The single layer.</param>
    /// <param name="load">The velocity or pressure that is prescribed.</param>
    public Complex Pressure(Complex psi, Complex phi, Complex load) =>
        Role == ElementRole.Interface
            ? psi / DoubleScale
            : Math.Sqrt(Front.Density) * Field(Side * psi, phi, load * Robin.G);

    /// <summary>
    /// Im(u conj(d_n u)), which is 2 omega rho times the power that goes into the element, with the medium's rho. Also
    /// the part of it that an impedance turns into heat.
    /// </summary>
    public (double Inflow, double Lost) Power(Complex psi, Complex phi, Complex load)
    {
        var (p, q, g) = (Robin.P, Robin.Q, load * Robin.G);
        if (Role == ElementRole.Interface || q == 0)
        {
            Complex pressure = Role == ElementRole.Interface ? psi / (DoubleScale * SingleScale) : g;
            return (-(pressure * Complex.Conjugate(phi)).Imaginary, 0);
        }

        // A sheet's two sides have the mean field q phi / (2 p), and half its jump more and less.
        Complex u = Field(Side * psi, phi, g);
        double square = Role == ElementRole.Sheet && p != 0
                ? (ComplexVectors.Square(u) + ComplexVectors.Square(q * phi / p)) / 2
                : ComplexVectors.Square(u),
            lost = p == 0 ? 0 : square * (p / q).Imaginary;
        return (g == 0 ? lost : lost + (u * Complex.Conjugate(g / q)).Imaginary, lost);
    }

    private LayerWeights WeightsIn(double density, int side) =>
        new(side * Math.Sqrt(density) / SingleScale, side / Math.Sqrt(density) / DoubleScale);

    /// <summary>Behind a wall the total field is (p psi - q phi - g) / (q tau - p), and before it psi more.</summary>
    private Complex Field(Complex psi, Complex phi, Complex g) =>
        Role switch
        {
            ElementRole.Wall => Robin.Q == 0 ? g : psi + (((Robin.P * psi) - (Robin.Q * phi) - g) / divisor),
            ElementRole.InHardPlane => HasSingle ? (g + (Robin.Q * phi)) / Robin.P : Complex.NaN,
            _ => psi,
        };
}
