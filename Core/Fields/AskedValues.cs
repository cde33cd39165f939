using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>The echoes and levels that a <see cref="DecibelTolerance"/> holds for.</summary>
internal sealed class AskedValues
{
    private readonly double floor;
    private readonly int firstEcho;
    private readonly int[] ofEchoes;
    private readonly Point3[] directions,
        points;
    private readonly bool[] hidden;

    /// <param name="problem">The problem.</param>
    /// <param name="tolerance">It says which values count.</param>
    /// <param name="directions">Those of the job and of its cuts that count.</param>
    /// <param name="points">The job's points.</param>
    public AskedValues(ScatteringProblem problem, DecibelTolerance tolerance, Point3[] directions, Point3[] points)
    {
        (floor, firstEcho, this.points, hidden) = (
            Math.Pow(10, -tolerance.Floor / 20),
            directions.Length,
            points,
            PointsOutsideMedium.Of(problem, points)
        );
        ofEchoes = Array.FindAll((0..problem.Excitations.Count).Indices(), n =>
            tolerance.OfEchoes && problem.HasFarField && problem.Excitations[n] is PlaneWave
        );
        this.directions = [.. directions, .. ofEchoes.Select(n => -((PlaneWave)problem.Excitations[n]).Direction)];
    }

    /// <summary>
    /// The error of one value is taken to be at least this many times the r.m.s. error of an output of so many.
    /// </summary>
    public static double LeastCrest(int values) => Math.Min(2, Math.Sqrt(values));

    public Point3[] Targets(FieldKind kind) => kind == FieldKind.Far ? directions : points;

    /// <summary>
    /// At each target, the modulus that an excitation's error is relative to: that of the total field, or the floor. It
    /// is infinite where the value does not count.
    /// </summary>
    /// <param name="problem">The problem, at the wavenumber of the values.</param>
    /// <param name="excitation">The excitation.</param>
    /// <param name="kind">The kind of the targets.</param>
    /// <param name="scattered">The values there.</param>
    /// <param name="mainLobe">The largest far field in any direction.</param>
    public double[] Moduli(
        ScatteringProblem problem,
        int excitation,
        FieldKind kind,
        Complex[] scattered,
        double mainLobe
    )
    {
        Complex[] totals =
            kind == FieldKind.Far
                ? TotalField.Far(problem, excitation, directions, scattered)
                : TotalField.Near(problem, excitation, points, scattered);
        double[] moduli =
        [
            .. totals.Select((value, target) => Counts(target) ? value.Magnitude : double.PositiveInfinity),
        ];
        double least = floor * moduli.Where(double.IsFinite).Append(kind == FieldKind.Far ? mainLobe : 0).Max();
        return Array.ConvertAll(moduli, modulus =>
            double.IsFinite(modulus) && least > 0 ? Math.Max(modulus, least) : double.PositiveInfinity
        );

        bool Counts(int target) =>
            kind == FieldKind.Near ? !hidden[target]
            : target >= firstEcho ? ofEchoes[target - firstEcho] == excitation
            : problem.Mesh.Mirrors.Ground.Admit(directions[target]);
    }
}
