using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>A mesh to solve, and what the run brings to it.</summary>
/// <param name="Problem">The problem on that mesh.</param>
/// <param name="Level">The number of the level that it is solved for.</param>
internal sealed record MeshToSolve(ScatteringProblem Problem, int Level)
{
    /// <summary>A guess for each excitation.</summary>
    public Complex[][]? Start { get; init; }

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
internal sealed record SolveResult(SolvedSystem? Solved, LevelReport Report, Tolerances Tolerances, double Residual);

/// <summary>The paper's steps (i) to (iii) on one mesh: assembles, solves by GMRES, and computes eta.</summary>
internal sealed class GalerkinSolver(SolverOptions options, IPatchSet patches, IMachines machines, RunClock clock)
{
    /// <summary>False once GMRES has failed with factors in single precision.</summary>
    public bool SingleAllowed { get; set; } = true;

    public RunWatch? Watch { get; init; }

    public Tolerances TolerancesFor(Formulation formulation, MeshToSolve request, InnerBudget budget) =>
        Tolerances.For(formulation, options, request.Before?.Last, SingleAllowed, budget);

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
        var (formulation, watch) = (Formulation.For(request.Problem), request.IsLevel ? Watch : null);
        var tolerances = TolerancesFor(formulation, request, budget);
        int basisLength = await ReserveAsync(formulation, tolerances, request, cancellation);

        watch?.Enter(Phase.Assemble);
        var (matrix, known) = await patches.AssembleAsync(formulation.Problem, tolerances.Operators, cancellation);
        watch?.Assembled(matrix);
        var system = formulation.CreateSystem(new(formulation, known));
        await system.PrepareAsync(formulation.Problem.Excitations.Count, cancellation);
        var assembleTime = clock.Lap();

        watch?.Enter(Phase.Solve);
        var preconditioner = PreconditionerChoice.For(options, formulation.Problem, tolerances.Operators.Multipole);
        if (preconditioner != Preconditioner.Diagonal)
        {
            await patches.PreconditionAsync(
                new(request.Hierarchy, preconditioner == Preconditioner.Schwarz),
                cancellation
            );
        }

        List<GmresResult> results = [];
        var ofExcitations = CreateGmres(tolerances.Gmres, Iterated, reuses: system.RightSides.Length > 1);
        var densities = await SolveAllAsync(system, ofExcitations, request, results);
        double? condition =
            options.EstimateCondition && request.IsLevel && densities is not null
                ? await ConditionAsync(
                    formulation,
                    CreateGmres(ConditionNumber.SolveTolerance, cost => watch?.Iterated(cost))
                )
                : null;
        var solveTime = clock.Lap();

        watch?.Enter(Phase.Estimate);
        SolvedSystem? solved = densities is null
            ? null
            : new(
                formulation,
                system,
                new(formulation.Problem, densities, await IndicatorsAsync(formulation, densities, cancellation)),
                patches
            )
            {
                FieldTolerance = tolerances.Fields,
                RoughTolerance = tolerances.Rough,
                IsMultipole = tolerances.Operators.Multipole,
                Gmres = CreateGmres(tolerances.Dual, null, Tolerances.DualFloor),
            };
        var report = new LevelReport
        {
            Level = request.Level,
            Elements = formulation.Problem.Mesh.ElementCount,
            Unknowns = formulation.Space.Count,
            EtaSquared = solved?.Level.Indicators.Sum(),
            Iterations = results.Sum(result => result.Iterations),
            Condition = condition,
            QuadratureTolerance = tolerances.Operators.Quadrature,
            CompressionTolerance = tolerances.Operators.Compression,
            IsMultipole = tolerances.Operators.Multipole,
            GmresTolerance = tolerances.Gmres,
            AssembleTime = assembleTime,
            SolveTime = solveTime,
            EstimateTime = clock.Lap(),
            MatrixBytes = matrix.Bytes,
        };
        return new(solved, report, tolerances, results.Max(result => result.Residual));

        PatchSolver CreateGmres(double tolerance, Action<IterationCost>? told, double floor = 0, bool reuses = false) =>
            new(patches, new(tolerance, basisLength, floor) { ReusesDirections = reuses }, cancellation)
            {
                OnIteration = watch is null ? null : told,
            };

        void Iterated(IterationCost cost)
        {
            watch?.Iterated(cost);
            watch?.Solved((results.Count + Math.Log(cost.Residual, tolerances.Gmres)) / system.RightSides.Length);
        }
    }

    /// <summary>
    /// Reserves the level's memory, and returns the length of the Krylov basis that there is room for.
    /// </summary>
    private async Task<int> ReserveAsync(
        Formulation formulation,
        Tolerances tolerances,
        MeshToSolve request,
        CancellationToken cancellation
    )
    {
        var present = await clock.StopForAsync(machines.SurveyAsync(cancellation));
        var (need, basisLength) = await new MemoryBudget(formulation, options, present).PlanAsync(
            tolerances.Operators,
            request.Level,
            request.Before?.LastReport,
            cancellation
        );
        await clock.StopForAsync(machines.ReserveAsync(need, cancellation));
        return basisLength;
    }

    private static Task<double?> ConditionAsync(Formulation formulation, PatchSolver gmres) =>
        ConditionNumber.EstimateAsync(
            gmres.ApplyAsync,
            async x => (await gmres.SolveAsync(x, new Complex[x.Length])).Solution,
            formulation.Space.Scales
        );

    /// <summary>
    /// Solves for every excitation, and lists each result. Null if the system has no unique solution.
    /// </summary>
    private static async Task<Complex[][]?> SolveAllAsync(
        LinearSystem system,
        PatchSolver gmres,
        MeshToSolve request,
        List<GmresResult> results
    )
    {
        var (tolerance, restart, _) = gmres.Settings;
        return await new RelatedSystems(system.RightSides, tolerance).SolveAsync(request.Start, (excitation, guess) =>
            system.SolveAsync(excitation, guess, Solve)
        );

        async Task<Complex[]?> Solve(Complex[] rightSide, Complex[] guess)
        {
            var result = await gmres.SolveAsync(rightSide, guess);
            results.Add(result with { Solution = null });
            return result.Solution is not null || restart == Gmres.LongestBasis || result.Iterations < restart
                ? result.Solution
                : throw new InsufficientMemoryException(
                    $"On level {request.Level}, GMRES stagnates with the {restart} basis "
                        + $"vectors that fit in memory. Each further one needs {16L * guess.Length:N0} bytes."
                );
        }
    }

    private async Task<double[]> IndicatorsAsync(
        Formulation formulation,
        Complex[][] densities,
        CancellationToken cancellation
    )
    {
        double[] indicators = await patches.IndicatorsAsync(formulation.Problem.Mesh, densities, cancellation);
        return double.IsFinite(indicators.Sum())
            ? indicators
            : throw new SolverException(
                "The error estimate is not finite. The mesh may have overlapping or collapsed elements."
            );
    }
}
