using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Loads;

/// <summary>The vectors of one load case at one frequency, or at every frequency.</summary>
internal readonly record struct MotionStep(string? Case, double? Hertz);

/// <summary>
/// What every reader of velocities fills: vectors on the nodes or the cells of a file, as the file has them.
/// </summary>
/// <param name="list">The nodes, and any cells.</param>
/// <param name="onCells">Whether the sites are the cells. Otherwise they are the nodes.</param>
internal sealed class MotionData(CellList list, bool onCells = false)
{
    private readonly Dictionary<MotionStep, (Complex[] Vectors, byte[] Filled)> steps = [];

    public CellList List => list;

    public bool OnCells => onCells;

    /// <inheritdoc cref="VelocityField.Derivatives"/>
    public int Derivatives { get; init; }

    public bool IsPlanar { get; init; }

    /// <summary>The convention that the format implies.</summary>
    public TimeConvention? Convention { get; init; }

    public IReadOnlyCollection<MotionStep> Steps => steps.Keys;

    public bool IsComplex => steps.Values.Any(step => step.Vectors.Any(value => value.Imaginary != 0));

    private int Count => onCells ? list.Cells.Length : list.Vertices.Length;

    /// <summary>
    /// Sets the real or the imaginary part of one component. It is false if that has another value already.
    /// </summary>
    public bool TrySet(MotionStep step, int site, int axis, bool isImaginary, double value)
    {
        if (!steps.TryGetValue(step, out var own))
        {
            Limits.Check(3L * Count * (steps.Count + 1), Limits.MostVelocities, "velocity components");
            own = steps[step] = (new Complex[3 * Count], new byte[Count]);
        }

        int slot = (2 * axis) + (isImaginary ? 1 : 0);
        ref double stored = ref ComplexVectors.Parts(own.Vectors)[(6 * site) + slot];
        bool clashes = (own.Filled[site] >> slot & 1) == 1 && !stored.Equals(value);
        (stored, own.Filled[site]) = (value, (byte)(own.Filled[site] | (1 << slot)));
        return !clashes;
    }

    /// <summary>The same for a whole vector.</summary>
    public bool TrySet(MotionStep step, int site, Point3 real, Point3 imaginary) =>
        Enumerable
            .Range(0, 3)
            .All(axis =>
                TrySet(step, site, axis, false, real[axis]) && TrySet(step, site, axis, true, imaginary[axis])
            );

    /// <summary>Whether any step has a value at a site.</summary>
    public bool Has(int site) =>
        site < Count && steps.Values.Any(step => site < step.Filled.Length && step.Filled[site] != 0);

    /// <summary>A step's vectors at some sites. Each must have all the parts that any site has in any step.</summary>
    public Complex[] At(MotionStep step, int[] sites)
    {
        var (vectors, filled) = steps[step];
        int expected = steps.Values.Aggregate(0, (bits, other) => bits | other.Filled.ElementAtOrDefault(sites[0]));
        foreach (int site in sites)
        {
            bool lacks = site >= filled.Length || filled[site] != expected;
            if (lacks || !vectors.AsSpan(3 * site, 3).ToArray().All(Complex.IsFinite))
            {
                throw new InputException(
                    $"The value {Place(site)} is {(lacks ? "missing or incomplete" : "not a finite number")}"
                        + (step.Hertz is { } hertz ? $" at {hertz:G7} Hz" : "")
                        + (step.Case is { } name ? $" in {name}." : ".")
                );
            }
        }

        return [.. sites.SelectMany(site => vectors[(3 * site)..(3 * (site + 1))])];
    }

    private string Place(int site) =>
        onCells
            ? $"on element {list.Cells[site].Label}, with a corner at {list.Vertices[list.Nodes(list.Cells[site])[0]]},"
            : $"at the node {list.Vertices[site]}";
}
