using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Preconditioners;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Patches;

/// <summary>What a patch holds for one mesh, and its work on it. All patches call each method together.</summary>
internal sealed class PatchLevel
{
    private readonly RunCells cells;
    private readonly PatchProblem problem;
    private readonly Accuracy accuracy;
    private readonly Arena arena;
    private readonly Complex[][] ownKnown;
    private readonly KnownData known;
    private readonly StoredOperator matrix;
    private readonly LinearSystem system;
    private readonly PatchSolver solver;
    private LevelSolves? solves;
    private MeshPair? pair;
    private Complex[][] solutions = [];
    private double[] indicators = [];

    private PatchLevel(
        (RunCells Cells, PatchProblem Problem) mesh,
        Accuracy accuracy,
        Arena arena,
        (Complex[][] Own, KnownData All) known,
        StoredOperator matrix,
        PatchSolver solver
    )
    {
        ((cells, problem), this.accuracy, this.arena, (ownKnown, this.known), this.matrix, this.solver) = (
            mesh,
            accuracy,
            arena,
            known,
            matrix,
            solver
        );
        system = problem.Formulation.CreateSystem(known.All);
    }

    public int Unknowns => Space.Own.Length;

    public long MatrixBytes => matrix.Bytes;

    private PatchSpace Space => solver.Space;

    /// <summary>Makes the space, the operator and the right-hand sides.</summary>
    /// <exception cref="WholeMeshNeededException">The operator needs more than the patches' halos.</exception>
    public static async Task<PatchLevel> AssembleAsync(
        RunCells cells,
        PatchProblem problem,
        Accuracy accuracy,
        Arena arena,
        Func<SliceMap, PatchSpace, SliceMap>? wrapProduct
    )
    {
        var formulation = problem.Formulation;
        var space = await PatchSpace.CreateAsync(await WorkerPool.RunAsync(() => formulation.Space), problem.Mesh);
        var own = await KnownMeansAsync(problem, accuracy with { SinglePrecision = false });
        var known = await KnownDataAsync(problem, own);
        var matrix = await StoredOperator.AssembleAsync(
            await WorkerPool.RunAsync(() => formulation.Terms(known)),
            accuracy,
            space,
            arena
        );
        SliceMap product = wrapProduct?.Invoke(matrix.ApplyAsync, space) ?? matrix.ApplyAsync;
        var seams = await WorkerPool.RunAsync(() => SeamConstraints.Of(space.Basis));
        product = seams?.Matrix(product, space) ?? product;
        var solver = new PatchSolver(space, product, new(product, space.Partition, arena, accuracy.HasSingleBasis))
        {
            Seams = seams,
        };
        var level = await WorkerPool.RunAsync(() =>
            new PatchLevel((cells, problem), accuracy, arena, (own, known), matrix, solver)
        );
        await level.system.PrepareAsync(space);
        return level;
    }

    public Task<PatchAnswer> SolveAsync(SolveRequest request, Action<IterationReport>? onIteration)
    {
        var own = solves = new(request, solver with { Settings = request.Settings });
        return own.StartAsync(() => SolveAllAsync(request, own), onIteration);
    }

    public Task<PatchAnswer> ContinueAsync(Action<IterationReport>? onIteration) =>
        (solves ?? throw new InvalidOperationException("The patch has no solve to continue.")).ContinueAsync(
            onIteration
        );

    public async Task<PatchAnswer> EstimateAsync()
    {
        double[] own;
        try
        {
            own = await IndicatorsAsync(problem, known, solutions);
        }
        catch (WholeMeshNeededException)
        {
            var whole = await problem.Piece.OnWholeMeshAsync(Space.Patches);
            own = await IndicatorsAsync(
                whole,
                await KnownDataAsync(whole, ownKnown),
                await whole.NodalAsync(problem.OnOwnCells(solutions))
            );
        }

        indicators = await problem.Mesh.OnElementsAsync<double>(own);
        return new() { Values = [await cells.OnRunAsync(own)] };
    }

    public async Task<PatchAnswer> EstimateErrorAsync(ErrorRequest request)
    {
        var estimate = await ErrorEstimate.OfAsync(Solved(request.Settings), pair, request.Outputs);
        return estimate?.Goal is var (errors, contractions)
            ? new()
            {
                Estimate = estimate with { Goal = null },
                Values = [await OnParentsAsync(errors), await OnParentsAsync(contractions)],
            }
            : new() { Estimate = estimate };

        async Task<double[]> OnParentsAsync(double[] values) =>
            [
                .. (await cells.OnRunAsync(pair!.OnFirstSons(values)))
                    .Chunk(cells.Run.Mesh.Sons)
                    .Select(sons => sons.Sum()),
            ];
    }

    public async Task<PatchAnswer> DisplaceAsync(DisplaceRequest request)
    {
        int nodes = ShapeDerivative.RuleFor(problem.Formulation.Tests).Length;
        var displacements = await cells.OnCellsAsync(request.Displacements.ToArray(), nodes);
        var (derivative, changes) = (new ShapeDerivative(Solved(request.Settings), displacements), new List<double>());
        while (
            changes.Count < request.Excitations.Length
            && await derivative.ChangeAsync(request.Excitations[changes.Count], request.Sum) is { } change
        )
        {
            changes.Add(change);
        }

        return new() { Figures = [.. changes] };
    }

    /// <summary>The level after its solve and its indicators.</summary>
    public SolvedSystem Solved(DualSettings settings) =>
        new(problem, system, new(problem.Formulation.Problem, solutions, indicators), solver, settings, arena);

    private static async Task<Complex[][]> KnownMeansAsync(PatchProblem problem, Accuracy accuracy)
    {
        var (formulation, mesh) = (problem.Formulation, problem.Mesh);
        using var span = PatchSpan.Start("patch known-data", default, mesh.Patches.Part);
        return await formulation.KnownMeansAsync(
            mesh.Own,
            terms => UnstoredOperator.OnElements(terms, formulation.Tests, mesh, accuracy),
            mesh.Patches.Cancellation
        );
    }

    private static async Task<KnownData> KnownDataAsync(PatchProblem problem, Complex[][] own)
    {
        List<Complex[]> all = [];
        foreach (var means in own)
        {
            all.Add(await problem.Mesh.WithHaloAsync<Complex>(means, problem.Formulation.Tests.Count));
        }

        return new(problem.Formulation, [.. all]);
    }

    private async Task<PatchAnswer> SolveAllAsync(SolveRequest request, LevelSolves own)
    {
        var preconditioner = await PreconditionerAsync(request);
        solver.Gmres.Precondition = solver.Seams?.Preconditioner(preconditioner, Space) ?? preconditioner;
        pair = request.Coarse is { } coarse
            ? await MeshPair.CreateAsync(
                await CoarsePiece.OfAsync(coarse, cells.Piece.Cells, Space.Patches),
                problem,
                Space
            )
            : null;
        Complex[][]? starts = request.Start is []
            ? pair?.Prolonged
            : await problem.NodalAsync(await cells.OnCellsAsync(request.Start));
        solutions = await new RelatedSystems(Space, system.RightSides, request.Settings.Tolerance).SolveAsync(
            starts,
            (excitation, guess) => system.SolveAsync(excitation, guess, own.SolveAsync)
        ) ?? [];
        await own.EndAsync();
        (solves, var results, int restart) = (null, own.Results, request.Settings.Restart);
        return new()
        {
            Vectors = await cells.ToSlicesAsync(problem.OnOwnCells(solutions)),
            Convergence = new(
                results.Sum(result => result.Iterations),
                results.Max(result => result.Residual),
                LackedBasis: solutions is [] && restart < Gmres.LongestBasis && results[^1].Iterations >= restart,
                request.EstimatesCondition && solutions is [_, ..]
                    ? await ConditionAsync(solver with { Settings = new(ConditionNumber.SolveTolerance, restart) })
                    : null
            ),
        };
    }

    private Task<double[]> IndicatorsAsync(PatchProblem on, KnownData data, Complex[][] densities)
    {
        var (formulation, mesh) = (on.Formulation, on.Mesh);
        var layers = UnstoredOperator.OnElements(
            formulation.ResidualLayers,
            formulation.Tests,
            mesh,
            accuracy.OfEstimator ?? accuracy
        );
        return ResidualEstimator.IndicatorsAsync(
            formulation,
            data,
            densities,
            mesh.Own,
            layers,
            mesh.Patches.Cancellation
        );
    }

    private async Task<SliceMap> PreconditionerAsync(SolveRequest request)
    {
        if (request.Preconditioner == Preconditioner.Diagonal)
        {
            return Task.FromResult;
        }

        if (request.Preconditioner == Preconditioner.Schwarz && matrix.Near is { } near)
        {
            var schwarz = await RestrictedSchwarz.CreateAsync(near, matrix.LargestEntry, Space, arena);
            Garbage.CollectIfLarge();
            return schwarz.ApplyAsync;
        }

        return await problem.Formulation.CreatePreconditionerAsync(request.Hierarchy, Space);
    }

    private Task<double?> ConditionAsync(PatchSolver gmres) =>
        ConditionNumber.EstimateAsync(
            gmres.ApplyAsync,
            async x => (await gmres.SolveAsync(x, new Complex[x.Length])).Solution,
            Space.Basis.Scales
        );
}
