using AbemCluster.Geometry;
using AbemCluster.Hardware;
using MathNet.Numerics.Integration;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// The directions in which the boxes of one level sample their patterns: rings at Gauss's polar angles, each with equal
/// steps in azimuth. They integrate spherical harmonics up to twice the bandwidth. The opposite of a direction lies
/// half a turn further on the <see cref="Mirrored"/> ring.
/// </summary>
internal sealed class SphereGrid
{
    private readonly (double Angle, double Weight)[] rings;
    private readonly (double Sine, double Cosine)[] azimuths;

    /// <param name="bandwidth">The highest degree of a harmonic.</param>
    /// <param name="lanes">A ring is a whole number of registers with so many lanes.</param>
    public SphereGrid(int bandwidth, int lanes)
    {
        var gauss = new GaussLegendreRule(-1, 1, Lanes.RoundUp(bandwidth + 1, 2));
        int count = Lanes.RoundUp((2 * bandwidth) + 1, lanes);
        rings = [.. gauss.Abscissas.Select(Math.Acos).Zip(gauss.Weights).Order()];
        azimuths = [.. Enumerable.Range(0, count).Select(step => double.SinCosPi(2.0 * step / count))];
        Bandwidth = bandwidth;
    }

    public int Bandwidth { get; }

    /// <summary>An even number.</summary>
    public int Rings => rings.Length;

    /// <summary>A pair is a ring of the upper half and its mirror image.</summary>
    public int Pairs => rings.Length / 2;

    public int Azimuths => azimuths.Length;

    /// <summary>A pattern's values on one ring: the real parts, and then the imaginary ones.</summary>
    public int RowLength => 2 * Azimuths;

    public long Count => (long)Rings * Azimuths;

    public int Mirrored(int ring) => Rings - 1 - ring;

    /// <summary>The solid angle of each direction on a ring.</summary>
    public double Weight(int ring) => rings[ring].Weight * 2 * Math.PI / Azimuths;

    /// <summary>
    /// A ring's polar angle. Past a pole the numbers go on along the great circle, so ring -1 is ring 0 after half a
    /// turn.
    /// </summary>
    public double Angle(int ring) =>
        ring < 0 ? -rings[Folded(ring)].Angle
        : ring >= Rings ? (2 * Math.PI) - rings[Folded(ring)].Angle
        : rings[ring].Angle;

    /// <summary>The ring that a number past a pole stands for.</summary>
    public int Folded(int ring) =>
        ring < 0 ? -1 - ring
        : ring >= Rings ? (2 * Rings) - 1 - ring
        : ring;

    public void Directions(int ring, Span<Point3> directions)
    {
        var (radius, z) = Math.SinCos(rings[ring].Angle);
        for (int step = 0; step < azimuths.Length; step++)
        {
            directions[step] = new(radius * azimuths[step].Cosine, radius * azimuths[step].Sine, z);
        }
    }

    /// <summary>The first of so many rings around a polar angle. It may lie past a pole.</summary>
    public int FirstRingAround(double angle, int width) =>
        ~Array.BinarySearch(rings, (angle, double.PositiveInfinity)) - (width / 2);

    public LagrangeStencil PolarStencil(int firstRing, int width) =>
        new([.. Enumerable.Range(firstRing, width).Select(Angle)]);

    /// <summary>
    /// The first of so many steps around an azimuth in turns, and the azimuth's place between the middle two, from 0
    /// to 1.
    /// </summary>
    public (int First, double Fraction) StepsAround(double turns, int width)
    {
        double place = turns * Azimuths,
            whole = Math.Floor(place);
        return (((int)whole + 1 - (width / 2) + (2 * Azimuths)) % Azimuths, place - whole);
    }
}
