using System.Text;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Storage;

namespace AbemCluster.Tests.Core.Storage;

public sealed class CheckpointTests
{
    private static readonly Job Small = new(Runs.LShape(1, BoundaryCondition.Soft), new(), [new(1, 0, 0)], []);

    [Theory]
    [InlineData(BoundaryCondition.Soft, Preconditioner.Auto, MatrixForm.Compressed)]
    [InlineData(BoundaryCondition.Hard, Preconditioner.Bisection, MatrixForm.Auto)]
    public async Task ARunThatIsStoredAndReadAfterEveryLevelGivesTheSameBits(
        BoundaryCondition condition,
        Preconditioner preconditioner,
        MatrixForm form
    )
    {
        var problem = new ScatteringProblem(
            Shapes.Sphere(),
            3,
            condition,
            new PlaneWave(new(1, 2, 3)),
            new PlaneWave(new(0, -7, 0))
        );
        var options = new SolverOptions
        {
            InitialRefinements = 1,
            MaxLevels = 4,
            Preconditioner = preconditioner,
            Matrix = form,
        };
        var job = new Job(problem, options, [], []);

        for (int level = 0; level <= options.MaxLevels; level++)
        {
            job = Checkpoint.Read(
                Checkpoint.Of(job.EndedWith(await ContinueAsync(job, options with { MaxLevels = level })))
            );
        }

        var plain = await AdaptiveSolver.SolveAsync(problem, options);
        Runs.AssertSameBits(plain, job.Solution);
        Assert.Equal(plain.Levels.Select(level => level.Marked), job.Solution.Levels.Select(level => level.Marked));
    }

    [Fact]
    public async Task TimeThatWasSpentBeforeACheckpointCountsAgainstTheLimit()
    {
        var first = await AdaptiveSolver.SolveAsync(Small.Problem, Runs.Once());
        var job = Checkpoint.Read(Checkpoint.Of(Small.At(first.State with { Spent = TimeSpan.FromHours(2) })));

        var stopped = await ContinueAsync(job, new() { MaxTime = TimeSpan.FromHours(1), MaxLevels = 1 });
        var allowed = await ContinueAsync(job, new() { MaxTime = TimeSpan.FromHours(3), MaxLevels = 1 });

        Assert.Equal((StopReason.MaxTime, 1), (stopped.StopReason, stopped.Levels.Count));
        Assert.Equal((StopReason.MaxLevels, 2), (allowed.StopReason, allowed.Levels.Count));
    }

    [Fact]
    public async Task EveryChangedBitAndEveryCutIsDetected()
    {
        var job = Small.EndedWith(await AdaptiveSolver.SolveAsync(Small.Problem, Runs.Once()));
        byte[] whole = [.. Checkpoint.Of(job).Pieces().SelectMany(piece => piece.ToArray())];

        for (int place = 0; place < whole.Length; place++)
        {
            byte[] changed = [.. whole];
            changed[place] ^= (byte)(1 << (place % 8));
            Assert.Throws<InvalidDataException>(() => Checkpoint.Read(new([changed])));
            Assert.Throws<InvalidDataException>(() => Checkpoint.Read(new([whole.AsMemory(0, place)])));
        }

        Assert.Throws<InvalidDataException>(() => Checkpoint.Read(new([whole, new byte[1]])));
        Runs.AssertSameBits(
            job.Solution,
            Checkpoint.Read(new([.. whole.Chunk(7).Select(piece => new ReadOnlyMemory<byte>(piece))])).Solution
        );
    }

    [Fact]
    public void ALaterVersionIsNotTakenForDamage()
    {
        var later = ChecksumFrame.Close(Checkpoint.FormatVersion + 1, writer => writer.Value(0));

        Assert.Contains(
            $"format version {Checkpoint.FormatVersion + 1}",
            Assert.Throws<InputException>(() => Checkpoint.Read(later)).Message
        );
    }

    [Fact]
    public void ContentThatIsSealedButWrongIsRefused()
    {
        var huge = ChecksumFrame.Close(Checkpoint.FormatVersion, writer => writer.Value(int.MaxValue));
        var nowhere = Small.Problem.On(new([new(0, 0, 0), new(1, 0, 0), new(0, double.NaN, 0)], [0, 1, 2]));

        Assert.Contains("claims more", Assert.Throws<InvalidDataException>(() => Checkpoint.Read(huge)).Message);
        Assert.Throws<InvalidDataException>(() => Checkpoint.Read(Checkpoint.Of(Small with { Problem = nowhere })));
        Assert.Throws<InputException>(() =>
            Checkpoint.Read(Checkpoint.Of(Small with { Options = new() { Theta = 2 } }))
        );
    }

    [Fact]
    public void AProblemsSettingsMayLackAKeyButNotHaveAnUnknownOne()
    {
        const string Least =
            """{"wavenumber":2,"condition":"hard","excitations":[{"kind":"plane-wave","x":0,"y":3,"z":0}]""";

        var problem = Read(Least + "}");
        var refusal = Assert.Throws<InputException>(() => Read(Least + ""","ground":0}"""));

        Assert.Equal((2, BoundaryCondition.Hard, Fluid.Air), (problem.Wavenumber, problem.Condition, problem.Fluid));
        Assert.Equal(new(0, 1, 0), Assert.IsType<PlaneWave>(Assert.Single(problem.Excitations)).Direction);
        Assert.Contains("the setting 'ground' of a later release", refusal.Message);

        static ScatteringProblem Read(string settings)
        {
            var writer = new ParcelWriter()
                .Array<byte>(Encoding.UTF8.GetBytes(settings))
                .Array(Small.Problem.Mesh.Positions)
                .Array(Small.Problem.Mesh.AllCorners)
                .Vectors([]);
            return new ParcelReader(writer.Parcel).Problem();
        }
    }

    private static async Task<Solution> ContinueAsync(Job job, SolverOptions options)
    {
        using var patches = new LocalPatches(2);
        return await new AdaptiveLoop(job.Problem, options, patches, null) { From = job.State }.RunAsync(default);
    }
}
