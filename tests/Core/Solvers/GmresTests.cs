using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Solvers;

namespace AbemCluster.Tests.Core.Solvers;

/// <summary>
/// Solves one after another with a bidiagonal matrix, whose inverse is a back substitution. As in a cavity, most
/// eigenvalues lie near 1, and those of some modes lie all around 0.
/// </summary>
public sealed class GmresTests
{
    private const int Length = 1200,
        Modes = 90;

    private const double Coupling = 0.05,
        Tolerance = 1e-6;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task LaterRightSidesNeedNotFindTheModesAgain(bool singleBasis)
    {
        using var system = await Bidiagonal.CreateAsync(Modes, singleBasis);

        int first = await system.IterationsAsync(seed: 0);

        Assert.InRange(first, Modes, 4 * Modes);
        for (int seed = 1; seed < 6; seed++)
        {
            Assert.InRange(await system.IterationsAsync(seed), 1, first / 4);
        }

        Assert.InRange(await system.IterationsAsync(seed: 3), 0, singleBasis ? 5 : 0);
    }

    [Theory]
    [InlineData(5, true)]
    [InlineData(Modes, false)]
    public async Task ASolveStartsAfreshAfterAShortOneOrIfAsked(int modes, bool reuses)
    {
        using var system = await Bidiagonal.CreateAsync(modes);
        system.Reuses = reuses;

        var (first, again) = (await system.SolveAsync(seed: 0), await system.SolveAsync(seed: 0));

        Assert.Equal(first.Iterations, again.Iterations);
        Assert.Equal(first.Solution, again.Solution);
    }

    [Fact]
    public async Task ANewPreconditionerStartsAfresh()
    {
        using var system = await Bidiagonal.CreateAsync(Modes);
        int first = await system.IterationsAsync(seed: 0);

        system.Gmres.Precondition = vector => Task.FromResult(Array.ConvertAll(vector, value => 2 * value));

        Assert.Equal(first, await system.IterationsAsync(seed: 0));
    }

    [Fact]
    public async Task SolvesGoOnWhenTheKeptDirectionsFillTheBasis()
    {
        using var system = await Bidiagonal.CreateAsync(Modes);
        int first = await system.IterationsAsync(seed: 0);

        List<int> counts = [];
        for (int seed = 1; seed < 12; seed++)
        {
            counts.Add(await system.IterationsAsync(seed, restart: 3 * first / 2));
        }

        Assert.InRange(counts.Min(), 1, first / 4);
        Assert.InRange(counts.Max(), first * 3 / 4, 2 * first);
    }

    [Fact]
    public async Task KeptDirectionsDoNotHideASingularMatrix()
    {
        using var system = await Bidiagonal.CreateAsync(Modes);
        system.Diagonal[^1] = 0;
        Complex[] consistent = RightSide(seed: 0);
        consistent[^1] = 0;

        var first = await system.Gmres.SolveAsync(consistent, new Complex[Length], new(Tolerance));
        var second = await system.SolveAsync(seed: 1, restart: 400);

        Assert.NotNull(first.Solution);
        Assert.Null(second.Solution);
    }

    [Fact]
    public async Task ThreePatchesGetTheSameBitsAsOne()
    {
        var slices = await SharedOperator.OnAllAsync(3, ThirdAsync);

        Assert.Equal(await ThirdAsync(Collectives.Alone), slices.SelectMany(slice => slice));

        static async Task<Complex[]> ThirdAsync(Collectives patches)
        {
            using var system = await Bidiagonal.CreateAsync(Modes, singleBasis: true, patches);
            await system.SolveAsync(seed: 0);
            await system.SolveAsync(seed: 1);
            return (await system.SolveAsync(seed: 2)).Solution!;
        }
    }

    private static Complex[] RightSide(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, Length).Select(_ => Complex.FromPolarCoordinates(1, 7 * random.NextDouble()))];
    }

    private sealed class Bidiagonal(int modes, bool singleBasis, Partition partition) : IDisposable
    {
        private readonly Arena arena = new();

        public Complex[] Diagonal { get; } =
        [
            .. Enumerable
                .Range(0, Length)
                .Select(n =>
                    n < modes
                        ? Complex.FromPolarCoordinates(0.3, 2.4 * n)
                        : 1 + Complex.FromPolarCoordinates(0.2, 2.4 * n)
                ),
        ];

        public bool Reuses { get; set; } = true;

        public Gmres Gmres => field ??= new(ApplyAsync, partition, arena, singleBasis);

        public static async Task<Bidiagonal> CreateAsync(
            int modes,
            bool singleBasis = false,
            Collectives? patches = null
        )
        {
            patches ??= Collectives.Alone;
            return new(
                modes,
                singleBasis,
                await Partition.CreateAsync(patches, Enumerable.Repeat(100, patches.Part.Of(Length / 100).Length))
            );
        }

        public async Task<Complex[]> ApplyAsync(Complex[] slice)
        {
            Complex[] x = await partition.Patches.ConcatenateAsync(slice);
            return [.. partition.Slice.Indices().Select(n => (Diagonal[n] * x[n]) + Above(x, n))];
        }

        public Task<GmresResult> SolveAsync(int seed, int restart = Gmres.LongestBasis) =>
            Gmres.SolveAsync(
                RightSide(seed)[partition.Slice],
                new Complex[partition.Slice.Length],
                new(Tolerance, restart) { ReusesDirections = Reuses }
            );

        /// <summary>It also checks the solution.</summary>
        public async Task<int> IterationsAsync(int seed, int restart = Gmres.LongestBasis)
        {
            var (result, exact) = (await SolveAsync(seed, restart), RightSide(seed));
            for (int n = Length - 1; n >= 0; n--)
            {
                exact[n] = (exact[n] - Above(exact, n)) / Diagonal[n];
            }

            Assert.NotNull(result.Solution);
            Near.Relative(exact, result.Solution, 5 * Tolerance);
            return result.Iterations;
        }

        public void Dispose() => arena.Dispose();

        private static Complex Above(Complex[] x, int row) => row + 1 < Length ? Coupling * x[row + 1] : 0;
    }
}
