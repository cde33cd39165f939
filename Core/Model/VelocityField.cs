using AbemCluster.Geometry.Sites;

namespace AbemCluster.Problems;

/// <summary>
/// The motion of a surface as a structural model gives it, in SI units and for the time factor exp(-iwt).
/// </summary>
/// <param name="Name">Its file, for messages.</param>
/// <param name="Sites">Where the vectors are given.</param>
/// <param name="Hertz">The frequencies; none if the same vectors hold at every frequency.</param>
/// <param name="Vectors">For each frequency, x, y and z of one site after another.</param>
internal sealed record VelocityField(string Name, DataSites Sites, double[] Hertz, Complex[][] Vectors)
{
    /// <summary>How often the vectors are differentiated in time: 1 for displacements, -1 for accelerations.</summary>
    public int Derivatives { get; init; }

    /// <summary>Whether the file has no z.</summary>
    public bool IsPlanar { get; init; }

    /// <summary>
    /// Whether the sites are the skin of a model, which may have parts that the medium does not touch.
    /// </summary>
    public bool IsSkin { get; init; }

    /// <summary>
    /// The largest distance between the data and the surface, once <see cref="FieldMapping"/> has found it.
    /// </summary>
    public double Distance { get; init; }

    /// <summary>The factor from the vectors to velocities.</summary>
    public Complex Factor(double hertz) =>
        Derivatives == 0 ? 1 : Complex.Pow(new(0, -2 * Math.PI * hertz), Derivatives);

    /// <exception cref="InputException">The field lacks the frequency.</exception>
    public Complex[] At(double hertz)
    {
        var (step, nearest) = Hertz is [] ? (0, hertz) : Hertz.Index().MinBy(one => Math.Abs(one.Item - hertz));
        return Math.Abs(nearest - hertz) <= FrequencyTable.Rounding * hertz
            ? Vectors[step]
            : throw new InputException(
                $"{Name} has no data at {hertz:G7} Hz. The nearest of its {Hertz.Length} frequencies is {nearest:G7} "
                    + "Hz. Give no frequency to solve at those of the file."
            );
    }

    /// <summary>The field without its other frequencies.</summary>
    public VelocityField Only(double hertz) =>
        Hertz.Length > 1 ? this with { Hertz = [hertz], Vectors = [At(hertz)] } : this;
}
