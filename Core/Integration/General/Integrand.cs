using System.Collections.Concurrent;

namespace AbemCluster.Integration.General;

/// <summary>
/// A kernel of the general path. N is the normal times the Jacobian J, e is (x - y) / r, and C_a is J times the curl of
/// the a-th parameter, so that J curl u is the sum of C_a times the derivative of u in that parameter.
/// </summary>
internal enum PairKernel
{
    /// <summary>-G' (N(y).e) J(x), for K.</summary>
    TrialSlope,

    /// <summary>-k^2 G N(x).N(y), the second term of W.</summary>
    Normals,

    /// <summary>G' (N(x).e) J(y), for K'.</summary>
    TestSlope,

    /// <summary>-G' (N(x) x e).C_b(y) for each b: the first term of W, with no derivative moved to the test.</summary>
    CurlOfPotential,

    /// <summary>G J(x) J(y), for V.</summary>
    Value,

    /// <summary>G C_a(x).C_b(y) for each a and b: the first term of Maue's form.</summary>
    Curls,
}

/// <summary>
/// The moments of some <see cref="IntegralSettings"/> as sums that a loop can take: each of one kernel against the
/// shape functions on both sides.
/// </summary>
internal sealed class Integrand
{
    private static readonly ConcurrentDictionary<(Shape, Shape, NormalDerivative, FusedForm), Integrand> Known = new();

    private readonly List<Channel> channels = [];
    private readonly List<Term> terms = [];
    private readonly int trialCount;

    private Integrand(IntegralSettings settings)
    {
        var (test, trial) = (settings.Test, settings.Trial);
        (Test, Trial, trialCount) = (test, trial, settings.TrialCount);
        switch (settings.Fused, settings.Derivative)
        {
            case (FusedForm.Galerkin, _):
                Add(PairKernel.TrialSlope, test.Lower, trial, test.Count, 0);
                Add(PairKernel.Normals, test, trial, 0, 0, sign: -1);
                Add(PairKernel.TestSlope, test, trial.Lower, 0, trial.Count);
                Add(PairKernel.Value, test.Lower, trial.Lower, test.Count, trial.Count);
                AddCurls(sign: -1);
                break;
            case (FusedForm.Values, _):
                Add(PairKernel.TrialSlope, test, trial, 0, 0);
                Add(PairKernel.Value, test, trial.Lower, 0, trial.Count);
                break;
            case (FusedForm.Slopes, _):
                Add(PairKernel.Normals, test, trial, 0, 0, sign: -1);
                Add(PairKernel.TestSlope, test, trial.Lower, 0, trial.Count);
                for (int b = 1; b <= trial.Dimension; b++)
                {
                    Add(PairKernel.CurlOfPotential, test, trial.Lower, Own(test, 0), Derivative(trial, b), sign: -1);
                }

                break;
            case (_, NormalDerivative.Both):
                Add(PairKernel.Normals, test, trial, 0, 0);
                AddCurls(sign: 1);
                break;
            default:
                var kernel = settings.Derivative switch
                {
                    NormalDerivative.AtTrial => PairKernel.TrialSlope,
                    NormalDerivative.AtTest => PairKernel.TestSlope,
                    _ => PairKernel.Value,
                };
                Add(kernel, test, trial, 0, 0);
                break;
        }

        (Channels, Terms) = ([.. channels], [.. terms]);
    }

    public Shape Test { get; }

    public Shape Trial { get; }

    /// <summary>In the order of <see cref="PairKernel"/>.</summary>
    public Channel[] Channels { get; }

    /// <summary>The moments are the totals of these.</summary>
    public Term[] Terms { get; }

    public int SumCount { get; private set; }

    public static Integrand Of(IntegralSettings settings) =>
        Known.GetOrAdd((settings.Test, settings.Trial, settings.Derivative, settings.Fused), _ => new(settings));

    public bool Has(PairKernel kernel) => channels.Exists(channel => channel.Kernel == kernel);

    private static IEnumerable<Share> Own(Shape shape, int first) =>
        Enumerable.Range(0, shape.Count).Select(function => new Share(first + function, function, 1));

    /// <summary>
    /// The derivative towards a corner, in the functions of one degree less. Its coefficients are the degree times the
    /// differences between those with one power more of that corner and of the first.
    /// </summary>
    private static IEnumerable<Share> Derivative(Shape shape, int corner) =>
        shape.Lower.Table.Raised.SelectMany<int[], Share>(
            (raised, lower) => [new(raised[corner], lower, shape.Degree), new(raised[0], lower, -shape.Degree)]
        );

    private void AddCurls(int sign)
    {
        for (int a = 1; a <= Test.Dimension; a++)
        {
            for (int b = 1; b <= Trial.Dimension; b++)
            {
                Add(PairKernel.Curls, Test.Lower, Trial.Lower, Derivative(Test, a), Derivative(Trial, b), sign);
            }
        }
    }

    private void Add(PairKernel kernel, Shape test, Shape trial, int firstRow, int firstColumn, int sign = 1) =>
        Add(kernel, test, trial, Own(test, firstRow), Own(trial, firstColumn), sign);

    private void Add(
        PairKernel kernel,
        Shape test,
        Shape trial,
        IEnumerable<Share> rows,
        IEnumerable<Share> columns,
        int sign
    )
    {
        int first = SumCount;
        channels.Add(new(kernel, test, trial, first));
        terms.AddRange(
            from row in rows
            from column in columns
            select new Term(
                (row.Function * trialCount) + column.Function,
                first + (row.InChannel * trial.Count) + column.InChannel,
                sign * row.Weight * column.Weight
            )
        );
        SumCount += test.Count * trial.Count;
    }

    /// <summary>One kernel against two shapes. Its sums begin at <paramref name="FirstSum"/>, test by test.</summary>
    public readonly record struct Channel(PairKernel Kernel, Shape Test, Shape Trial, int FirstSum);

    /// <summary>A moment gains a sum times a weight.</summary>
    public readonly record struct Term(int Moment, int Sum, int Weight);

    /// <summary>How much of a channel's function goes into a function of the moments.</summary>
    private readonly record struct Share(int Function, int InChannel, int Weight);
}
