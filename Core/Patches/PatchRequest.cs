using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Operators;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Spooling;
using AbemCluster.Summation;
using AbemCluster.Telemetry;

namespace AbemCluster.Patches;

/// <summary>
/// A step of the algorithm that all patches take together. Each is given only its slices of the mesh and of the
/// vectors.
/// </summary>
internal abstract record PatchRequest
{
    /// <summary>The span that the patches' spans belong to.</summary>
    public TraceLink Caller { get; init; } = TraceLink.Current;
}

/// <summary>Replaces the operator by that of a problem. The answer has the matrix's size.</summary>
/// <param name="Mesh">The patch's slice of the mesh.</param>
/// <param name="Accuracy">That of the operator and of the estimator.</param>
/// <param name="NeedsWholeMesh">Whether a halo will not do for the level.</param>
internal sealed record AssembleRequest(MeshSlice Mesh, Accuracy Accuracy, bool NeedsWholeMesh) : PatchRequest
{
    /// <summary>Whether the mesh is a uniform refinement that will be compared with its coarse mesh.</summary>
    public bool HasCoarse { get; init; }
}

/// <summary>
/// The bytes of a multipole matrix on patches with halos, as the answer's figure. There is none if plane waves do not
/// apply. It needs no operator.
/// </summary>
internal sealed record PredictRequest(MeshSlice Mesh, Accuracy Accuracy) : PatchRequest;

/// <summary>Solves for every excitation. The answer has the solutions, unless there is no unique one.</summary>
/// <param name="Settings">When GMRES stops.</param>
/// <param name="Preconditioner">The one that was chosen.</param>
internal sealed record SolveRequest(GmresSettings Settings, Preconditioner Preconditioner) : PatchRequest
{
    /// <summary>The prolongations that a multilevel preconditioner is to use.</summary>
    public IReadOnlyList<SparseRows> Hierarchy { get; init; } = [];

    /// <summary>A guess for each excitation. Without any, the guess is the coarse solution if there is one.</summary>
    public SpooledArray<Complex>[] Start { get; init; } = [];

    /// <summary>The solved mesh whose uniform refinement this is, if there is one.</summary>
    public MeshSlice? Coarse { get; init; }

    public bool EstimatesCondition { get; init; }

    /// <summary>After so long the solves pause, and the answer has the patch's slices of their iterates.</summary>
    public double SaveSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>Such slices from an earlier try, to start from.</summary>
    public SpooledArray<Complex>[] Saved { get; init; } = [];
}

/// <summary>Lets solves go on that have paused. It is answered as their request is.</summary>
internal sealed record ContinueRequest : PatchRequest;

/// <summary>The indicators of the last solutions, as the answer's values.</summary>
internal sealed record EstimateRequest : PatchRequest;

/// <summary>
/// The error in some outputs of the last solutions. The answer's values are each coarse element's error and
/// contraction.
/// </summary>
internal sealed record ErrorRequest(ProbedOutput[] Outputs, DualSettings Settings) : PatchRequest;

/// <summary>
/// The norm of the change in an output if the surface moves, for each of some excitations. The answer's figures are
/// those, or fewer if GMRES stagnates.
/// </summary>
internal sealed record DisplaceRequest(
    SpooledArray<Displacement> Displacements,
    int[] Excitations,
    FieldSum Sum,
    DualSettings Settings
) : PatchRequest;

/// <summary>The field of some solutions, as the answer's vectors. It needs no operator.</summary>
/// <param name="Solution">None if it is that of the request before.</param>
/// <param name="Sum">It has only the patch's part of the targets, and the patches tell each other the rest.</param>
internal sealed record EvaluateRequest(MeshSlice? Solution, FieldSum Sum) : PatchRequest;

/// <summary>Frees the operator, once a run has solved its last level.</summary>
internal sealed record ReleaseRequest : PatchRequest;

/// <summary>How the solves of a level went.</summary>
/// <param name="Iterations">Those of all solves together.</param>
/// <param name="Residual">The largest relative residual that they left.</param>
/// <param name="LackedBasis">Whether one failed with a basis that was cut short for lack of memory.</param>
/// <param name="Condition">The condition number, if it was asked for and found.</param>
internal sealed record Convergence(int Iterations, double Residual, bool LackedBasis, double? Condition);

/// <summary>One patch's part of the answer to a request. All patches have the same figures.</summary>
internal sealed record PatchAnswer
{
    /// <summary>Its slices of some solutions, or fields at its part of the targets.</summary>
    public SpooledArray<Complex>[] Vectors { get; init; } = [];

    /// <summary>Lists with a value for each element of its run.</summary>
    public SpooledArray<double>[] Values { get; init; } = [];

    public double[] Figures { get; init; } = [];

    /// <summary>Its slice of a finer mesh.</summary>
    public RefinedSlice? Refined { get; init; }

    public Bin[] Bins { get; init; } = [];

    /// <summary>The iterations so far, if the solves have paused; otherwise 0.</summary>
    public int PausedAfter { get; init; }

    /// <summary>The time in which it worked on the request, and did not wait for other patches.</summary>
    public double BusySeconds { get; init; }

    public MatrixShare Matrix { get; init; }

    public Convergence? Convergence { get; init; }

    /// <summary>The estimate without its indicators; none if GMRES stagnated on a dual problem.</summary>
    public ErrorEstimate? Estimate { get; init; }
}
