using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>Writes a mesh with velocities as structural codes do, for the time factor exp(+iwt).</summary>
/// <param name="mesh">Its triangles.</param>
/// <param name="velocity">From a frequency and a point to an amplitude for exp(-iwt), and a vector.</param>
/// <param name="frequencies">In Hz.</param>
internal sealed class MotionFiles(
    Mesh mesh,
    Func<double, Point3, (Complex Amplitude, Point3 Vector)> velocity,
    params double[] frequencies
)
{
    /// <summary>meshio writes the mesh formats, from the rows of a table.</summary>
    private const string Meshio = """
        import sys, meshio, numpy as np
        name, on_cells = sys.argv[1], sys.argv[2] == "True"
        mesh, rows = meshio.read("foreign.obj"), np.loadtxt("rows.csv", delimiter=",", skiprows=1)
        data = {f"Velocity_{part}_{f:g}Hz": rows[rows[:, 0] == f][:, first::2]
                for f in set(rows[:, 0]) for part, first in (("real", 4), ("imag", 5))}
        mesh.point_data, mesh.cell_data = ({}, {k: [v] for k, v in data.items()}) if on_cells else (data, {})
        mesh.write(name, file_format="vtu" if name.endswith("vtu") else "gmsh")
        """;

    public string Csv(bool onCells = false) =>
        Lines([
            "frequency_hz,x,y,z,re_vx,im_vx,re_vy,im_vy,re_vz,im_vz",
            .. from hertz in frequencies
            from x in onCells ? mesh.Elements.Select(element => element.Centroid) : mesh.Vertices
            let v = Components(hertz, x, Point3.Axis(0), Point3.Axis(1), Point3.Axis(2))
            select Numbers.FormatRow([
                hertz,
                x.X,
                x.Y,
                x.Z,
                .. v.SelectMany(part => new[] { part.Real, part.Imaginary }),
            ]),
        ]);

    /// <summary>A binary .vtu or .msh file.</summary>
    public async Task<string> MeshAsync(Scratch scratch, string name, bool onCells = false)
    {
        scratch.Write("rows.csv", Csv(onCells));
        scratch.Write(
            "foreign.obj",
            Lines([
                .. mesh.Vertices.Select(x => $"v {x.X} {x.Y} {x.Z}"),
                .. mesh.AllCorners.ToArray().Chunk(3).Select(at => $"f {at[0] + 1} {at[1] + 1} {at[2] + 1}"),
            ])
        );
        await scratch.RunAsync("/usr/bin/python3", "-c", Meshio, name, $"{onCells}");
        return scratch[name];
    }

    /// <summary>Its GRIDs give their results in a cylindrical system around x.</summary>
    public string Deck() =>
        Lines([
            "BEGIN BULK",
            "CORD2C,7,,0.,0.,0.,1.,0.,0.,0.,1.,0.",
            .. mesh.Vertices.Select((x, n) => $"GRID,{n + 1},,{x.X:E9},{x.Y:E9},{x.Z:E9},7"),
            .. mesh
                .AllCorners.ToArray()
                .Chunk(3)
                .Select((at, n) => $"CTRIA3,{n + 1},1,{at[0] + 1},{at[1] + 1},{at[2] + 1}"),
            "ENDDATA",
        ]);

    /// <param name="byGrid">
    /// Displacements as magnitudes and phases, sorted by GRID. Otherwise velocities, sorted by frequency.
    /// </param>
    /// <param name="subcases">Subcase n has n times the velocity.</param>
    public string Punch(bool byGrid, int subcases = 1)
    {
        var blocks =
            from subcase in Enumerable.Range(1, subcases)
            from hertz in frequencies
            from grid in Enumerable.Range(0, mesh.Vertices.Count)
            group (subcase, hertz, grid) by (subcase, byGrid ? grid + 1 : hertz);
        return Lines(
            blocks
                .SelectMany(block =>
                    (string[])
                        [
                            "$TITLE   = FREQUENCY = 1",
                            "$SUBTITLE=",
                            "$LABEL   =",
                            byGrid ? "$DISPLACEMENTS" : "$VELOCITY",
                            byGrid ? "$MAGNITUDE-PHASE OUTPUT" : "$REAL-IMAGINARY OUTPUT",
                            $"$SUBCASE ID = {block.Key.subcase, 11}",
                            byGrid
                                ? $"$POINT ID = {block.Key.Item2, 11}  IDENTIFIED BY FREQUENCY"
                                : $"$FREQUENCY = {block.Key.Item2, 15:E7}",
                            .. block.SelectMany(one => Record(one.subcase, one.hertz, one.grid)),
                        ]
                )
                .Select((line, n) => $"{line,-72}{n + 1,8}")
        );

        string[] Record(int subcase, double hertz, int grid)
        {
            Point3 x = mesh.Vertices[grid],
                outward = double.Hypot(x.Y, x.Z) > 0 ? (x with { X = 0 }).Unit() : Point3.Axis(1);
            Complex[] v = Array.ConvertAll(
                Components(hertz, x, outward, Point3.Axis(0).Cross(outward), Point3.Axis(0)),
                part => subcase * part / (byGrid ? new Complex(0, 2 * Math.PI * hertz) : 1)
            );
            return
            [
                Row(byGrid ? $"{hertz,14:E6}   G" : $"{grid + 1,10}       G", part =>
                    byGrid ? part.Magnitude : part.Real
                ),
                Row("-CONT-", _ => 9),
                Row("-CONT-", part => byGrid ? double.RadiansToDegrees(part.Phase) : part.Imaginary),
                Row("-CONT-", _ => 9),
            ];

            string Row(string start, Func<Complex, double> part) =>
                $"{start,-18}" + string.Concat(v.Select(value => $"{part(value),18:E7}"));
        }
    }

    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines) + "\n";

    private Complex[] Components(double hertz, Point3 x, params Point3[] axes) =>
        velocity(hertz, x) is var (amplitude, vector)
            ? Array.ConvertAll(axes, axis => Complex.Conjugate(amplitude) * vector.Dot(axis))
            : [];
}
