namespace AbemCluster.Problems;

/// <summary>A complex value over frequency. It is linear between its rows, and has no value beyond them.</summary>
/// <param name="Name">Its file, for messages.</param>
/// <param name="Hertz">The frequencies, in rising order.</param>
/// <param name="Values">One for each.</param>
internal sealed record FrequencyTable(string Name, double[] Hertz, Complex[] Values)
{
    /// <summary>Frequencies that differ by less than this part count as equal, since files round them.</summary>
    public const double Rounding = 1e-4;

    /// <exception cref="InputException">The frequency lies outside the table.</exception>
    public Complex At(double hertz)
    {
        InputException.Unless(
            hertz >= (1 - Rounding) * Hertz[0] && hertz <= (1 + Rounding) * Hertz[^1],
            $"{Name} has no value at {hertz:G7} Hz: its rows run from {Hertz[0]:G7} to {Hertz[^1]:G7} Hz."
        );
        hertz = Math.Clamp(hertz, Hertz[0], Hertz[^1]);
        int row = Array.BinarySearch(Hertz, hertz);
        if (row >= 0)
        {
            return Values[row];
        }

        int after = ~row,
            before = after - 1;
        return Values[before]
            + ((hertz - Hertz[before]) / (Hertz[after] - Hertz[before]) * (Values[after] - Values[before]));
    }
}
