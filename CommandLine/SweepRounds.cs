using AbemCluster.Jobs;
using AbemCluster.Planning;

namespace AbemCluster.CommandLine;

/// <summary>
/// Cuts a sweep into rounds, by its forecasts. The wavenumbers of a round are solved side by side, each whole on one
/// machine. A round of one is divided among all machines.
/// </summary>
internal static class SweepRounds
{
    /// <summary>The part of the machines' speed that is left when they divide a run.</summary>
    private const double DividedEfficiency = 0.75;

    /// <summary>A whole run must fit on the smallest machine even if it needs so many times its forecast.</summary>
    private const double MemoryMargin = 3;

    /// <summary>The rounds of the parts from some number on, as runs of their numbers.</summary>
    public static IEnumerable<Range> Of(Job plan, Machine[] machines, int first = 0)
    {
        for (int length; first < plan.Sweep.Count; first += length)
        {
            length = machines.Length == 1 ? 1 : BestLength(plan, machines, first);
            yield return first..(first + length);
        }
    }

    /// <summary>
    /// Each part's lane. Rounds fill the lanes forwards and backwards in turn, since costs mostly rise.
    /// </summary>
    public static int?[] Lanes(Job plan, Machine[] machines) =>
        [
            .. from round in Of(plan, machines).Index()
            from place in Enumerable.Range(0, round.Item.Length)
            let lane = round.Index % 2 == 0 ? place : machines.Length - 1 - place
            select round.Item.Length == 1 ? (int?)null : lane,
        ];

    /// <summary>The length of the round that saves most time.</summary>
    private static int BestLength(Job plan, Machine[] machines, int first)
    {
        double room = plan.Options.MaxMemoryBytes / machines.Length ?? machines.Min(machine => machine.Capacity);
        var (longest, divided, best) = (0.0, 0.0, (Length: 1, Saving: 0.0));
        for (int length = 1; length <= Math.Min(machines.Length, plan.Sweep.Count - first); length++)
        {
            var forecast = Forecast.Of(plan.Part(first + length - 1).Problem, plan.Options);
            if (MemoryMargin * forecast.Bytes > room)
            {
                break;
            }

            longest = Math.Max(longest, forecast.SecondsOn(machines.Min(machine => machine.Cores)));
            divided += forecast.SecondsOn(DividedEfficiency * machines.Sum(machine => machine.Cores));
            best = length > 1 && divided - longest > best.Saving ? (length, divided - longest) : best;
        }

        return best.Length;
    }
}
