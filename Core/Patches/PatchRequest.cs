using AbemCluster.Fields;
using AbemCluster.Operators;
using AbemCluster.Problems;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Telemetry;

namespace AbemCluster.Patches;

/// <summary>A step of the algorithm that all patches take together. Vectors in it are whole.</summary>
internal abstract record PatchRequest
{
    /// <summary>The span that the patches' spans belong to.</summary>
    public TraceLink Caller { get; init; } = TraceLink.Current;
}

/// <summary>Replaces the operator by that of a problem. The answer has the matrix's size and the known data.</summary>
internal sealed record AssembleRequest(ScatteringProblem Problem, Accuracy Accuracy) : PatchRequest;

/// <summary>Sets up the preconditioner for the solves that follow.</summary>
/// <param name="Hierarchy">The prolongations that a multilevel preconditioner is to use.</param>
/// <param name="BySchwarz">Whether to invert the near matrix locally instead, if the operator has one.</param>
internal sealed record PreconditionRequest(IReadOnlyList<SparseRows> Hierarchy, bool BySchwarz = false) : PatchRequest;

/// <summary>A whole solve by GMRES. The answer has the solution, unless there is no unique one.</summary>
internal sealed record SolveRequest(Complex[] RightSide, Complex[] Start, GmresSettings Settings) : PatchRequest;

/// <summary>One product with the operator, for a residual that the error estimate needs.</summary>
internal sealed record ApplyRequest(Complex[] Operand) : PatchRequest;

/// <summary>The indicators, given the solution for each excitation.</summary>
internal sealed record EstimateRequest(Complex[][] Solutions) : PatchRequest;

/// <summary>Field values. It needs no operator, and no exchange.</summary>
internal sealed record EvaluateRequest(FieldEvaluation Fields) : PatchRequest;

/// <summary>Frees the operator, once a run has solved its last level.</summary>
internal sealed record ReleaseRequest : PatchRequest;

/// <summary>One patch's part of the answer to a request.</summary>
/// <param name="Slices">Its slice of each vector in the answer.</param>
internal sealed record PatchAnswer(params Complex[][] Slices)
{
    /// <summary>eta(T)^2 for its elements, in spatial order.</summary>
    public double[] Indicators { get; init; } = [];

    public MatrixShare Matrix { get; init; }

    /// <summary>GMRES's iterations, and the relative residual that they left.</summary>
    public (int Iterations, double Residual) Convergence { get; init; }
}
