using AbemCluster.Fields;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>excitations.csv and directivity.csv. In 2D, powers are per metre and cross-sections are lengths.</summary>
internal static class AcousticTables
{
    /// <summary>That of sound power levels, in W.</summary>
    private const double ReferencePower = 1e-12;

    public static void WriteExcitations(TextWriter csv, RunRecord run)
    {
        var problem = run.Problem;
        csv.WriteLine(
            "k,frequency_hz,excitation,x,y,z,azimuth_deg,monostatic_ts_db,"
                + "scattering_cross_section,extinction_cross_section,power_w,power_db,absorbed_w"
        );
        foreach (var (excitation, incident) in problem.Excitations.Index())
        {
            var (wave, place) = (
                incident as PlaneWave,
                (incident as PlaneWave)?.Direction ?? (incident as PointSource)?.Position
            );
            Emission? emission = run.Fields.Emissions is [] ? null : run.Fields.Emissions[excitation],
                ofWave = wave is null ? null : emission;
            double? power = problem.Wavenumber == 0 ? null : emission?.Radiated / (2 * problem.Fluid.Impedance);
            double?[] cells =
            [
                problem.Wavenumber,
                problem.Frequency,
                excitation,
                place?.X,
                place?.Y,
                place?.Z,
                wave is null ? null : Azimuth(-wave.Direction),
                Decibels(Math.Pow(ofWave?.Back.Magnitude ?? double.NaN, 2)),
                ofWave?.Scattered,
                problem.Wavenumber == 0 ? null : ofWave?.Extinction(problem),
                power,
                Decibels(power / ReferencePower),
                problem.Wavenumber == 0 ? null : run.AbsorbedPowers[excitation],
            ];
            csv.WriteLine(Numbers.FormatRow(Array.ConvertAll(cells, cell => cell is double.NaN ? null : cell)));
        }
    }

    public static void WriteDirectivity(TextWriter csv, RunRecord run)
    {
        var problem = run.Problem;
        var table = new RunTable(csv, run, "excitation,cut,angle_deg,x,y,z,re,im,spl_1m_db,relative_db");
        for (int excitation = 0; excitation < problem.Excitations.Count; excitation++)
        {
            foreach (var (cut, directions) in run.Job.Views.Cuts.Select(cut => cut.Directions()).Index())
            {
                Complex[] scattered = run.Of(excitation, run.Fields.Cuts[cut]),
                    values = TotalField.Far(problem, excitation, directions, scattered);
                double loudest = values.Max(value => value.Magnitude);
                foreach (var (degrees, (value, way)) in values.Zip(directions).Index())
                {
                    table.WriteRow(
                        excitation,
                        cut,
                        degrees,
                        way.X,
                        way.Y,
                        way.Z,
                        value.Real,
                        value.Imaginary,
                        problem.Fluid.Level(value),
                        loudest > 0 ? Decibels(Math.Pow(value.Magnitude / loudest, 2)) : null
                    );
                }
            }
        }
    }

    private static double? Decibels(double? ratio) => ratio is { } value ? 10 * Math.Log10(value) : null;

    /// <summary>From x towards y, in [0, 360). Rounded, so that a whole degree reads as one.</summary>
    private static double Azimuth(Point3 way) =>
        Math.Round(360 + double.RadiansToDegrees(Math.Atan2(way.Y, way.X)), 9) is var turned && turned >= 360
            ? Math.Round(turned - 360, 9)
            : turned;
}
