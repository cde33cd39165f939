using System.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Formats.Text;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that give the wavenumber or the frequency, and say how a sweep is solved.</summary>
internal sealed class WaveFlags(Command command)
{
    private const string Log = "log:",
        ThirdOctave = "third-octave:";

    private readonly Flag wavenumber =
            new(
                command,
                "--k",
                "K",
                "The wavenumber, in radians per metre; 0 gives Laplace's equation. For a sweep, give a list such as "
                    + "1,2,4, a range FROM:TO:COUNT, or log:FROM:TO:COUNT."
            ),
        frequency =
            new(
                command,
                "--frequency",
                "HZ",
                "The frequency in hertz, or a sweep, instead of --k. third-octave:FROM:TO gives the middles of those "
                    + "bands, and with a further :N that many lines in each. Default: the frequencies of a velocity "
                    + "field."
            ),
        mode =
            new(
                command,
                "--sweep",
                "folders|solve|interpolate",
                "folders gives each frequency a folder. solve writes one result. interpolate solves only as many "
                    + "frequencies as the tolerance needs. Default: folders for a list or an even range without ears, "
                    + "else interpolate."
            );

    /// <summary>Whether the wavenumbers that were read came from frequencies.</summary>
    public bool InHertz(ParseResult parsed) => wavenumber.Text(parsed) is null;

    /// <param name="parsed">The command line.</param>
    /// <param name="fluid">The medium.</param>
    /// <param name="conditions">Their first field with frequencies gives the default.</param>
    public double[] Read(ParseResult parsed, Fluid fluid, IEnumerable<SurfaceCondition> conditions)
    {
        Flag.Exclude(parsed, wavenumber, frequency);
        double[]? given = Series(parsed, wavenumber),
            ofField = conditions
                .SelectMany(one => one.Loads)
                .Select(load => load.Field?.Hertz)
                .FirstOrDefault(hertz => hertz is [_, ..]);
        double[] wavenumbers = (given, Series(parsed, frequency) ?? (given is null ? ofField : null)) switch
        {
            (not null, null) => given,
            (null, { } hertz) => hertz.Min() > 0
                ? Array.ConvertAll(hertz, fluid.Wavenumber)
                : throw new InputException($"--frequency must be a positive number, but is '{hertz.Min()}'."),
            (null, null) => throw new InputException(
                "Give the wavenumber with --k, or the frequency with --frequency."
            ),
            _ => throw new InputException("--k cannot be combined with --frequency."),
        };
        InputException.Unless(
            wavenumbers.Length <= Numbers.LongestSeries,
            $"A sweep has at most {Numbers.LongestSeries} frequencies."
        );
        InputException.Unless(
            wavenumbers.Distinct().Count() == wavenumbers.Length,
            $"The sweep has a {(InHertz(parsed) ? "frequency" : "wavenumber")} twice."
        );
        return wavenumbers;
    }

    /// <summary>
    /// The forms of release 0.1.0 keep their folders. Without a tolerance, the new ones solve every frequency.
    /// </summary>
    public SweepMode Mode(ParseResult parsed, Job job)
    {
        bool isNew =
                job.Views.HasEars
                || (wavenumber.Text(parsed) ?? frequency.Text(parsed)) is not [var first, ..]
                || char.IsLetter(first),
            mayInterpolate = job.Options.Target is not null && job.Sweep.All(k => k > 0);
        var chosen = mode.Choice<SweepMode>(parsed)
            ?? (
                !isNew ? SweepMode.Folders
                : mayInterpolate ? SweepMode.Interpolate
                : SweepMode.Solve
            );
        InputException.Unless(
            chosen != SweepMode.Interpolate || mayInterpolate || !job.IsPlan,
            "--sweep interpolate needs positive wavenumbers and a tolerance, and a limit replaces the default one."
        );
        return job.IsPlan ? chosen : SweepMode.Folders;
    }

    private double[]? Series(ParseResult parsed, Flag flag) =>
        flag.Text(parsed)?.ToLowerInvariant() switch
        {
            { } text when text.StartsWith(Log, StringComparison.Ordinal) => Logarithmic(text[Log.Length..])
                ?? throw flag.Wrong(parsed, text, $"log:{Numbers.RangeRule}, with positive ends"),
            { } text when text.StartsWith(ThirdOctave, StringComparison.Ordinal) && flag == frequency => InBands(
                text[ThirdOctave.Length..]
            ) ?? throw flag.Wrong(parsed, text, "third-octave:FROM:TO[:N] with 0 < FROM <= TO, and N from 1 to 100"),
            _ => flag.Series(parsed),
        };

    private static double[]? Logarithmic(string range) =>
        Numbers.List(range, ':') is [> 0 and var from, > 0 and var to, _]
        && Numbers.Series(range) is { Length: var count }
            ?
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(step => step == count - 1 ? to : from * Math.Pow(to / from, step / (count - 1.0))),
            ]
            : null;

    private static double[]? InBands(string range) =>
        Numbers.List(range, ':') is [> 0 and var low, var high, .. { Length: <= 1 } rest]
        && high >= low
        && rest.FirstOrDefault(1) is >= 1 and <= 100 and var lines
        && double.IsInteger(lines)
            ?
            [
                .. from band in Enumerable.Range(Bands.Of(low), Bands.Of(high) - Bands.Of(low) + 1)
                from line in Enumerable.Range(0, (int)lines)
                select Bands.Frequency(band + ((line + 0.5) / lines) - 0.5),
            ]
            : null;
}
