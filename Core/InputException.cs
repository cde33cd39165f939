using System.Diagnostics.CodeAnalysis;

namespace AbemCluster;

/// <summary>The input cannot be solved as given. The message names the cause and is fit to show to a user.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the error from a message for the user.</summary>
    public InputException(string message, Exception? innerException = null)
        : base(message, innerException) { }

    internal static void Unless([DoesNotReturnIf(false)] bool valid, string message)
    {
        if (!valid)
        {
            throw new InputException(message);
        }
    }
}
