namespace AbemCluster;

/// <summary>The input was valid, but no solution was found. The message names the likely cause.</summary>
public sealed class SolverException : Exception
{
    /// <summary>Creates the error from a message for the user.</summary>
    public SolverException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}
