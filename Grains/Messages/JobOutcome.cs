namespace AbemCluster.Grains.Messages;

internal enum FailureKind
{
    Input,
    Solver,
    Interrupted,
}

/// <summary>A job's result, or the error that it ended with.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record JobOutcome(ResultMessage? Result, FailureKind Failure = default, string Message = "")
{
    public static JobOutcome Of(Exception error) =>
        new(
            null,
            error switch
            {
                InputException => FailureKind.Input,
                OperationCanceledException => FailureKind.Interrupted,
                _ => FailureKind.Solver,
            },
            error.Message
        );

    public ResultMessage ResultOrThrow() =>
        Result
        ?? throw Failure switch
        {
            FailureKind.Input => new InputException(Message),
            FailureKind.Interrupted => new OperationCanceledException(Message),
            _ => (Exception)new SolverException(Message),
        };
}
