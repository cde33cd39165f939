using AbemCluster.Fields;
using AbemCluster.Formats.Text;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>
/// excitations.csv, directivity.csv and hrtf.csv. In 2D, powers are per metre and cross-sections are lengths.
/// </summary>
internal static class AcousticTables
{
    /// <summary>That of sound power levels, in W.</summary>
    private const double ReferencePower = 1e-12;

    public static void WriteExcitations(TextWriter csv, FieldRecord run)
    {
        var problem = run.Problem;
        csv.WriteLine(
            "k,frequency_hz,excitation,x,y,z,azimuth_deg,monostatic_ts_db,"
                + "scattering_cross_section,extinction_cross_section,power_w,power_db,absorbed_w,elevation_deg"
        );
        foreach (var (excitation, incident) in problem.Excitations.Index())
        {
            var (wave, place) = (
                incident as PlaneWave,
                (incident as PlaneWave)?.Direction ?? (incident.Sources is [var only] ? only.Position : null)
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
                wave is null ? null : Directions.Degrees(-wave.Direction).Azimuth,
                Decibels(Math.Pow(ofWave?.Back.Magnitude ?? double.NaN, 2)),
                ofWave?.Scattered,
                problem.Wavenumber == 0 ? null : ofWave?.Extinction(problem),
                power,
                Decibels(power / ReferencePower),
                problem.Wavenumber == 0 ? null : run.AbsorbedPowers[excitation],
                wave is null ? null : Directions.Degrees(-wave.Direction).Elevation,
            ];
            csv.WriteLine(Numbers.FormatRow(Array.ConvertAll(cells, cell => cell is double.NaN ? null : cell)));
        }
    }

    public static void WriteDirectivity(TextWriter csv, FieldRecord run)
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

    /// <summary>For sources at the points, or with no points for distant ones in the directions.</summary>
    public static void WriteTransferFunctions(TextWriter csv, FieldRecord run)
    {
        var table = new RunTable(csv, run, "ear,azimuth_deg,elevation_deg,distance_m,re,im,gain_db");
        var (kind, targets, values) = run.Job.Points is []
            ? (FieldKind.Far, run.Job.Directions, run.Fields.Far)
            : (FieldKind.Near, run.Job.Points, run.Fields.Near);
        for (int ear = 0; ear < Ears.Names.Length; ear++)
        {
            Complex[] scattered = run.Of(Ears.Excitation(run.Problem, ear), values);
            foreach (
                var (target, value) in targets.Zip(Ears.TransferFunctions(run.Problem, ear, kind, targets, scattered))
            )
            {
                var (azimuth, elevation) = Directions.Degrees(target);
                table.WriteRow(
                    ear,
                    azimuth,
                    elevation,
                    kind == FieldKind.Far ? null : target.Length,
                    value.Real,
                    value.Imaginary,
                    Decibels(ComplexVectors.Square(value))
                );
            }
        }
    }

    private static double? Decibels(double? ratio) => ratio is { } value ? 10 * Math.Log10(value) : null;
}
