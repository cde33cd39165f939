using AbemCluster.Estimation;
using AbemCluster.Levels;
using AbemCluster.Operators;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Spaces;
using AbemCluster.Spooling;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>A mesh to solve, and what the run brings to it.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Level">The number of the level that it is solved for.</param>
internal sealed record MeshToSolve(SpooledMesh Mesh, int Level)
{
    /// <summary>A guess for each excitation, or none.</summary>
    public SpooledArray<Complex>[] Start { get; init; } = [];

    /// <summary>The solved mesh whose uniform refinement this is. Without a guess, its solution is taken.</summary>
    public CoarseMesh? Coarse { get; init; }

    /// <summary>The prolongations that led to the mesh, if the preconditioner uses them.</summary>
    public IReadOnlyList<SparseRows> Hierarchy { get; init; } = [];

    /// <summary>The last level solved, which tolerances and memory are predicted from.</summary>
    public LoopState? Before { get; init; }

    /// <summary>False for a mesh that is solved only to estimate a level's error.</summary>
    public bool IsLevel { get; init; } = true;
}

/// <summary>The result of solving one mesh.</summary>
/// <param name="Solved">The solved system; null if it has no unique solution.</param>
/// <param name="Report">The sizes, tolerances and times.</param>
/// <param name="Tolerances">The tolerances that the solve aimed at.</param>
/// <param name="Residual">The largest relative residual that GMRES left.</param>
internal sealed record SolveResult(SolvedMesh? Solved, LevelReport Report, Tolerances Tolerances, double Residual);

/// <summary>The paper's steps (i) to (iii) on one mesh: assembles, solves by GMRES, and computes eta.</summary>
internal sealed class GalerkinSolver(
    SolverOptions options,
    IPatchSet patches,
    IMachines machines,
    RunClock clock,
    MeshWork work
)
{
    /// <summary>False once GMRES has failed with factors in single precision.</summary>
    public bool SingleAllowed { get; set; } = true;

    public RunWatch? Watch { get; init; }

    public IterateStore? Iterates { get; init; }

    public Tolerances TolerancesFor(MeshToSolve request, InnerBudget budget) =>
        Tolerances.For(request.Mesh, options, request.Before?.Last, SingleAllowed, budget);

    public async Task<SolveResult> SolveAsync(MeshToSolve request, InnerBudget budget, CancellationToken cancellation)
    {
        var result = await SolveOnceAsync(request, budget, cancellation);
        if (result.Solved is not null || !result.Tolerances.Operators.SinglePrecision)
        {
            return result;
        }

        // Rounding in the product may be all that stopped GMRES.
        SingleAllowed = false;
        var again = await SolveOnceAsync(request, budget, cancellation);
        return again with { Report = again.Report.After(result.Report) };
    }

    private async Task<SolveResult> SolveOnceAsync(
        MeshToSolve request,
        InnerBudget budget,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        var (mesh, watch) = (request.Mesh, request.IsLevel ? Watch : null);
        var tolerances = TolerancesFor(request, budget);
        int basisLength = await ReserveAsync(tolerances, request, cancellation);

        watch?.Enter(Phase.Assemble);
        var (problem, accuracy) = (mesh.Problem, tolerances.Operators);
        var solve = new SolveRequest(
            new(tolerances.Gmres, basisLength) { ReusesDirections = problem.Excitations.Count > 1 },
            PreconditionerChoice.For(options, mesh, accuracy.Multipole)
        )
        {
            Hierarchy = request.Hierarchy,
            EstimatesCondition = options.EstimateCondition && request.IsLevel,
        };
        bool whole = WholeMesh.IsNeeded(mesh, options, accuracy);
        var shares = await patches.RunAsync(
            (part, _) =>
                new AssembleRequest(mesh.SliceOf(part), accuracy, whole) { HasCoarse = request.Coarse is not null },
            null,
            cancellation
        );
        var matrix = MatrixShare.Of(Array.ConvertAll(shares, share => share.Matrix));
        watch?.Assembled(matrix, [.. shares.Select((share, patch) => (patches.HostOf(patch), share.BusySeconds))]);
        var assembleTime = clock.Lap();

        watch?.Enter(Phase.Solve);
        var (densities, convergence) = await new SharedSolve(
            patches,
            Indexing.Consecutive(shares.Select(share => share.Matrix.Unknowns))
        )
        {
            Watch = watch,
            Iterates = request.IsLevel ? Iterates : null,
        }.RunAsync(solve, request, cancellation);
        if (convergence.LackedBasis)
        {
            throw new InsufficientMemoryException(
                $"On level {request.Level}, GMRES stagnates with the {basisLength} basis "
                    + $"vectors that fit in memory. Each further one needs {16L * matrix.Unknowns:N0} bytes."
            );
        }

        var solveTime = clock.Lap();
        watch?.Enter(Phase.Estimate);
        var settings = new DualSettings(
            new(tolerances.Dual, basisLength, Tolerances.DualFloor),
            tolerances.Rough,
            tolerances.Fields
        );
        SolvedMesh? solved = densities is []
            ? null
            : new(new(mesh, densities, await IndicatorsAsync(cancellation)), patches, settings)
            {
                IsMultipole = accuracy.Multipole,
            };
        var report = new LevelReport
        {
            Level = request.Level,
            Elements = mesh.ElementCount,
            Unknowns = matrix.Unknowns,
            EtaSquared = solved?.Level.EtaSquared,
            Iterations = convergence.Iterations,
            Condition = convergence.Condition,
            QuadratureTolerance = accuracy.Quadrature,
            CompressionTolerance = accuracy.Compression,
            IsMultipole = accuracy.Multipole,
            GmresTolerance = tolerances.Gmres,
            AssembleTime = assembleTime,
            SolveTime = solveTime,
            EstimateTime = clock.Lap(),
            MatrixBytes = matrix.Bytes,
        };
        return new(solved, report, tolerances, convergence.Residual);
    }

    /// <summary>
    /// Reserves the level's memory, and returns the length of the Krylov basis that there is room for.
    /// </summary>
    private async Task<int> ReserveAsync(Tolerances tolerances, MeshToSolve request, CancellationToken cancellation)
    {
        var present = await clock.StopForAsync(machines.SurveyAsync(cancellation));
        var (need, basisLength) = await new MemoryBudget(request.Mesh, options, present).PlanAsync(
            tolerances.Operators,
            request.Level,
            request.Before?.LastReport,
            work,
            cancellation
        );
        await clock.StopForAsync(machines.ReserveAsync(need, cancellation));
        return basisLength;
    }

    /// <summary>eta(T)^2 for each element.</summary>
    private async Task<SpooledArray<double>> IndicatorsAsync(CancellationToken cancellation)
    {
        var answers = await patches.RunAsync((_, _) => new EstimateRequest(), null, cancellation);
        var indicators = answers.Joined(answer => answer.Values)[0];
        return double.IsFinite(indicators.Sum())
            ? indicators
            : throw new SolverException(
                "The error estimate is not finite. The mesh may have overlapping or collapsed elements."
            );
    }
}
