using System.Numerics;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Quadrature;

/// <summary>
/// Singular and near-singular pairs. If two simplices share s corners, give each shared corner to one of them only:
/// what is left is a pair of disjoint faces, and the product of the simplices is the union of the cones
/// (x, y) = (1 - t) (z, z) + t (x', y'), with z in the shared face and (x', y') in such a pair. There
/// |x - y| = t |x' - y'|, and the volume element (1 - t)^(s - 1) t^(dimension of the pair) cancels the singularity.
/// The disjoint faces are halved until a product rule fits them, so shape, angle and k h all set the effort.
/// </summary>
/// <param name="settings">The integrals wanted.</param>
/// <param name="fallback">Takes over a pair that needs too many cells.</param>
internal sealed class ConeIntegrator<TKernel, TLanes, T>(IntegralSettings settings, IPairIntegrator? fallback)
    : IPairIntegrator
    where TKernel : struct, IKernel
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Beyond this degree, halving a cell is cheaper than a larger rule.</summary>
    private const int HighestDegree = 13;

    /// <summary>About as many cell pairs as the fallback costs, on elements that resolve the wave.</summary>
    private const int CellBudget = 128;

    /// <summary>
    /// Where a point lies in the simplex itself, halving ends at cells whose share is lost in rounding.
    /// </summary>
    private const double SmallestShare = 1e-26;

    /// <summary>The radial rule of a pair that shares no corner.</summary>
    private static readonly (double, double)[] NoCone = [(1, 1)];

    private readonly RuleSelector[] testRules = settings.RulesFor(settings.Test);
    private readonly RuleSelector[] trialRules = settings.RulesFor(settings.Trial);
    private readonly CellPair<TKernel, TLanes, T> cellPair = new(settings);
    private readonly List<Piece> pieces = [];
    private double budget;

    public PairMoments Integrate(in Simplex test, in Simplex trial)
    {
        var contact = new Contact(test, trial);
        double phase = settings.Wavenumber * Math.Max(test.Radius, trial.Radius);
        budget = fallback is null ? double.PositiveInfinity : CellBudget * (1 + (phase * phase));
        if (!Plan(test, trial, contact) && fallback is not null)
        {
            return fallback.Integrate(test, trial);
        }

        PairMoments moments = default;
        double measure = Factorial(test.Dimension) * Factorial(trial.Dimension) / Factorial(contact.Count - 1);
        foreach (ref readonly var piece in CollectionsMarshal.AsSpan(pieces))
        {
            AddCone(ref moments, piece, contact, measure);
        }

        return moments;
    }

    /// <summary>For n up to 2.</summary>
    private static double Factorial(int n) => Math.Max(1, n);

    private bool Plan(in Simplex test, in Simplex trial, Contact contact)
    {
        pieces.Clear();
        int allOfTest = (2 << test.Dimension) - 1,
            allOfTrial = (2 << trial.Dimension) - 1,
            shared = contact.TestCorners;
        for (int given = 0; given <= shared; given++)
        {
            int testFace = allOfTest & ~given,
                trialFace = allOfTrial & ~contact.Partners(shared & ~given);
            if (
                (given & ~shared) == 0
                && testFace != 0
                && trialFace != 0
                && !Subdivide(Cell.Face(test, testFace), Cell.Face(trial, trialFace))
            )
            {
                return false;
            }
        }

        return true;
    }

    private bool Subdivide(in Cell test, in Cell trial)
    {
        int testRule = Select(testRules, test.Simplex, trial.Simplex);
        if (
            testRule != RuleSelector.None
            && Select(trialRules, trial.Simplex, test.Simplex) is var trialRule and not RuleSelector.None
        )
        {
            pieces.Add(new(test, trial, testRule, trialRule));
            return pieces.Count <= budget;
        }

        if (test.Share * trial.Share < SmallestShare)
        {
            return fallback is null;
        }

        return test.Simplex.Radius >= trial.Simplex.Radius
            ? Subdivide(test.Half(0), trial) && Subdivide(test.Half(1), trial)
            : Subdivide(test, trial.Half(0)) && Subdivide(test, trial.Half(1));
    }

    private int Select(RuleSelector[] selectors, in Simplex cell, in Simplex other)
    {
        if (cell.Dimension == 0)
        {
            return 0;
        }

        // The distance of the centroids is cheap, and where it is too small already, the true one is too.
        var selector = selectors[cell.Dimension];
        double distance = (other.Centroid - cell.Centroid).Length;
        int rule = selector.Select(
            cell.Radius,
            distance > cell.Radius ? other.DistanceTo(cell.Centroid) : distance,
            settings.Wavenumber
        );
        return rule != RuleSelector.None && selector.Rules[rule].Degree <= HighestDegree ? rule : RuleSelector.None;
    }

    private void AddCone(ref PairMoments moments, in Piece piece, Contact contact, double measure)
    {
        ref readonly Cell test = ref piece.Test,
            trial = ref piece.Trial;
        cellPair.Place(
            test.Simplex,
            trial.Simplex,
            Rules.Of(test.Simplex.Dimension)[piece.TestRule],
            Rules.Of(trial.Simplex.Dimension)[piece.TrialRule]
        );
        measure *= test.Share * trial.Share / (Factorial(test.Simplex.Dimension) * Factorial(trial.Simplex.Dimension));
        Point3 testApex = Contact.Centre(contact.TestCorners),
            trialApex = Contact.Centre(contact.Partners(contact.TestCorners));
        PairMoments means = default;
        foreach (var (t, weight) in RadialRule(test.Simplex, trial.Simplex, contact.Count))
        {
            cellPair.Means(t, measure * weight * t, ref means);
            if (contact.Count > 1 && settings is { Test: Shape.Affine, Trial: Shape.Affine })
            {
                AddCovariance(ref moments, means, contact, (1 - t) * (1 - t));
            }

            Point3 x = (1 - t) * testApex,
                y = (1 - t) * trialApex;
            MomentSum.Add(
                ref moments,
                ref means,
                settings,
                [x + (t * test.A), x + (t * test.B), x + (t * test.C)],
                [y + (t * trial.A), y + (t * trial.B), y + (t * trial.C)]
            );
        }
    }

    /// <summary>
    /// Both shape functions depend on z, so the mean of their product exceeds the product of their means.
    /// </summary>
    private static void AddCovariance(
        ref PairMoments moments,
        ReadOnlySpan<Complex> means,
        Contact contact,
        double factor
    )
    {
        Complex total = 0;
        foreach (var mean in means)
        {
            total += mean;
        }

        for (int moment = 0; moment < means.Length; moment++)
        {
            moments[moment] += factor * contact.Covariance(moment / 3, moment % 3) * total;
        }
    }

    /// <summary>
    /// The rule in t, with one power of t left out of its weight for the kernel's 1 / t. What remains is the shape
    /// functions times exp(ikrt), whose Chebyshev coefficients fall like (kr / 4)^n / n!.
    /// </summary>
    private ReadOnlySpan<(double, double)> RadialRule(in Simplex test, in Simplex trial, int shared)
    {
        if (shared == 0)
        {
            return NoCone;
        }

        double quarterPhase =
            Math.Abs(settings.Wavenumber) * ((test.Centroid - trial.Centroid).Length + test.Radius + trial.Radius) / 4;
        int degree = 0;
        for (double error = 2 * quarterPhase; error > settings.Tolerance; error *= quarterPhase / (degree + 1))
        {
            degree++;
        }

        return GaussJacobi.Rule(
            ((degree + (int)settings.Test + (int)settings.Trial) / 2) + 1,
            shared - 1,
            test.Dimension + trial.Dimension - 1
        );
    }

    private readonly struct Piece(in Cell test, in Cell trial, int testRule, int trialRule)
    {
        public readonly Cell Test = test,
            Trial = trial;
        public readonly int TestRule = testRule,
            TrialRule = trialRule;
    }
}
