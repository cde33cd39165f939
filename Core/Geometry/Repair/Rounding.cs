namespace AbemCluster.Geometry.Repair;

/// <summary>How exact a mesh's coordinates are, as their digits show.</summary>
internal sealed class Rounding
{
    private const int MostSampled = 3000;

    /// <summary>Round numbers have few digits too, so no file is taken to have fewer than single precision.</summary>
    private const int FewestDigits = 7,
        MostDigits = 16;

    private const double SinglePrecision = 1.2e-7;

    /// <summary>
    /// Relative to the whole: what the arithmetic of the tool that wrote the file leaves in any case.
    /// </summary>
    private const double Arithmetic = 1e-12;

    private readonly double relative;

    /// <summary>All vertices must be in use.</summary>
    public Rounding(Draft draft)
    {
        Bounds = Box.Around(draft.Vertices);
        Size = Bounds.Diagonal;
        Simplex[] sample =
        [
            .. (0..draft.Count).Pieces(1 + (draft.Count / MostSampled)).Select(run => draft[run.Start.Value]),
        ];
        double[] numbers =
        [
            .. sample
                .SelectMany(element => new[] { element.A, element.B, element.C })
                .SelectMany(at => new[] { at.X, at.Y, at.Z })
                .Where(x => Math.Abs(x) > Arithmetic * Size),
        ];

        // A text with nine digits of a single is that single to 5e-9.
        IsSingle = Array.TrueForAll(numbers, x => Math.Abs(x - (float)x) <= 5e-9 * Math.Abs(x));
        int digits = FewestDigits;
        while (digits < MostDigits && !Array.TrueForAll(numbers, x => HasDigits(x, digits)))
        {
            digits++;
        }

        relative = IsSingle ? SinglePrecision : 5 * Math.Pow(10, -digits);
        double farthest = Enumerable.Range(0, 3).Max(axis => Math.Max(-Bounds.Low[axis], Bounds.High[axis]));

        // Round numbers far from the origin, or a fine body in a vast scene, would seem to have errors as large as the
        // elements.
        double credible = Math.Min(
            1e-3 * Size,
            1e-2 * sample.Select(element => element.LongestEdge).Order().ElementAt(sample.Length / 2)
        );
        Error = Math.Min(relative * farthest, credible) + (Arithmetic * Size);
        Slack = Math.Max(Error, Math.Min(1e-7 * Size, credible));
    }

    public Box Bounds { get; }

    public double Size { get; }

    public bool IsSingle { get; }

    /// <summary>An estimate of how far a vertex is from where it was meant.</summary>
    public double Error { get; }

    /// <summary>
    /// The same, if the coordinates may have been in single precision before they were scaled or turned.
    /// </summary>
    public double Slack { get; }

    /// <summary>The error of a point along a unit vector. Small coordinates have small errors.</summary>
    public double ErrorAlong(Point3 unit, Point3 point) =>
        Math.Min(
            Error,
            (relative * (Math.Abs(unit.X * point.X) + Math.Abs(unit.Y * point.Y) + Math.Abs(unit.Z * point.Z)))
                + (Arithmetic * Size)
        );

    private static bool HasDigits(double x, int digits)
    {
        double whole = Math.Abs(x) * Math.Pow(10, digits - 1 - Math.Floor(Math.Log10(Math.Abs(x))));
        return Math.Abs(whole - Math.Round(whole)) <= 1e-15 * whole;
    }
}
