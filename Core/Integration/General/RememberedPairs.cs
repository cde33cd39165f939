using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Integration.General;

/// <summary>
/// Remembers the moments of a curved mesh's close pairs by their elements. A continuous basis function covers several
/// elements, so each block of a Galerkin matrix needs many of its neighbours' pairs. All threads share one table. A
/// symmetric form is always integrated in one order, so the moments do not depend on what was remembered.
/// </summary>
internal sealed class RememberedPairs(IntegralSettings settings, ElementMap map, IPairIntegrator integrator)
    : IPairIntegrator
{
    /// <summary>The table holds about so many moments, of 16 bytes each.</summary>
    private const int MostMoments = 3 << 20;

    private const int MostEntries = 1 << 15;

    private static readonly Entry?[] Table = new Entry?[MostEntries];

    private readonly uint entries = (uint)Math.Min(MostEntries, MostMoments / settings.MomentCount);
    private readonly Complex[] transposed = new Complex[settings.MomentCount];

    /// <summary>Whether the moments are a Galerkin matrix's, for which x and y may be exchanged.</summary>
    public static bool Suits(IntegralSettings settings) =>
        settings.Test == settings.Trial
        && (settings.Fused == FusedForm.Galerkin || !settings.HasSlope);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Complex> Integrate(scoped in Simplex test, scoped in Simplex trial)
    {
        if (test.FirstCorner <= trial.FirstCorner)
        {
            return Find(test, trial);
        }

        Complex[] moments = Find(trial, test);
        for (int i = 0, count = settings.TestCount; i < count; i++)
        {
            for (int j = 0; j < count; j++)
            {
                transposed[(i * count) + j] = moments[(j * count) + i];
            }
        }

        return transposed;
    }

    private Complex[] Find(in Simplex test, in Simplex trial)
    {
        var key = (map.Identity, test.FirstCorner, trial.FirstCorner);
        ref var place = ref Table[(uint)HashCode.Combine(test.FirstCorner, trial.FirstCorner) % entries];
        var entry = Volatile.Read(ref place);
        if (entry is null || entry.Key != key || entry.Settings != settings)
        {
            Volatile.Write(ref place, entry = new(key, settings, [.. integrator.Integrate(test, trial)]));
        }

        return entry.Moments;
    }

    private sealed record Entry((object Map, int Test, int Trial) Key, IntegralSettings Settings, Complex[] Moments);
}
