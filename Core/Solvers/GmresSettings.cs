namespace AbemCluster.Solvers;

/// <summary>When GMRES stops, and when it starts afresh.</summary>
/// <param name="Tolerance">The residual that is wanted, relative to the right-hand side.</param>
/// <param name="Restart">The longest basis.</param>
/// <param name="Floor">A relative residual that is good enough if the iteration stagnates there.</param>
internal readonly record struct GmresSettings(double Tolerance, int Restart = Gmres.LongestBasis, double Floor = 0)
{
    /// <summary>
    /// Whether a solve starts with the directions of a long one before it. That suits a level's excitations. A rough
    /// solve gets by without most modes, and those directions would bring them into its residual.
    /// </summary>
    public bool ReusesDirections { get; init; }
}
