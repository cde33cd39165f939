using System.Runtime.InteropServices;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Results;

/// <summary>
/// bands.csv: a sweep's levels in third-octave bands, at each point and for the sound power. A sum takes each frequency
/// for a tone. A mean takes them for samples of noise that has the given amplitude in each band.
/// </summary>
internal static class BandTable
{
    public const string Name = "bands.csv";

    /// <summary>Null if there are no levels.</summary>
    /// <param name="lines">Gives a table of the whole sweep.</param>
    public static string[]? Lines(Func<string, IEnumerable<string>> lines)
    {
        Dictionary<(double Excitation, double? Point), SortedDictionary<int, Powers>> all = [];
        var (point, before) = (0, default((double?, double?)));
        foreach (var row in ResultRows.Of(lines(FieldRecord.Field)))
        {
            (point, before) =
                before == (row("k"), row("excitation")) ? (point + 1, before) : (0, (row("k"), row("excitation")));
            Add(row, point, row("inside") == 1 ? null : row("spl_db"));
        }

        // A plane wave has an azimuth. The power that it scatters is no sound power.
        foreach (var row in ResultRows.Of(lines(FieldRecord.Excitations)).Where(row => row("azimuth_deg") is null))
        {
            Add(row, null, row("power_db"));
        }

        return all.Count == 0
            ? null
            :
            [
                "excitation,point,band_hz,lines,sum_db,sum_dba,mean_db,mean_dba",
                .. all.SelectMany(place =>
                    place
                        .Value.Select(band =>
                            (Hertz: (double?)Bands.Nominal(band.Key), Sum: band.Value, Mean: band.Value.Mean)
                        )
                        .Append(
                            (
                                null,
                                place.Value.Values.Aggregate(Powers.Add),
                                place.Value.Values.Select(band => band.Mean).Aggregate(Powers.Add)
                            )
                        )
                        .Select(band =>
                            Numbers.FormatRow([
                                place.Key.Excitation,
                                place.Key.Point,
                                band.Hertz,
                                band.Sum.Lines,
                                .. band.Sum.Levels,
                                .. band.Mean.Levels,
                            ])
                        )
                ),
            ];

        void Add(Func<string, double?> row, double? place, double? level)
        {
            if (level is { } decibels && row(RunTable.HertzColumn) is { } hertz)
            {
                var bands = CollectionsMarshal.GetValueRefOrAddDefault(
                    all,
                    (row("excitation")!.Value, place),
                    out _
                ) ??= [];
                bands[Bands.Of(hertz)] = Powers.Add(
                    bands.GetValueOrDefault(Bands.Of(hertz)),
                    new(1, Math.Pow(10, decibels / 10), Math.Pow(10, (decibels + Bands.AWeighting(hertz)) / 10))
                );
            }
        }
    }

    /// <summary>The sum of some lines' powers, over that of 0 dB.</summary>
    private readonly record struct Powers(int Lines, double Plain, double Weighted)
    {
        public Powers Mean => new(1, Plain / Lines, Weighted / Lines);

        public double?[] Levels => [10 * Math.Log10(Plain), 10 * Math.Log10(Weighted)];

        public static Powers Add(Powers a, Powers b) =>
            new(a.Lines + b.Lines, a.Plain + b.Plain, a.Weighted + b.Weighted);
    }
}
