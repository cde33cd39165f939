using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

/// <summary>How far the solves of an unfinished level had come. They can start again from there.</summary>
/// <param name="Level">The level's number.</param>
/// <param name="Iterations">The GMRES iterations that it has taken.</param>
/// <param name="Vectors">The iterate of each solve that has begun. They do not depend on the patches.</param>
internal sealed record SavedIterate(int Level, int Iterations, SpooledArray<Complex>[] Vectors);

/// <summary>Where a run keeps the iterate of a long solve.</summary>
/// <param name="seconds">The time that a solve runs between two savings.</param>
/// <param name="stored">What an earlier try at the run left.</param>
/// <param name="save">Stores an iterate in the place of the last one.</param>
internal sealed class IterateStore(double seconds, SavedIterate? stored, Func<SavedIterate, Task> save)
{
    public const int UsualSeconds = 300;

    public double Seconds => seconds;

    public Task SaveAsync(SavedIterate iterate) => save(iterate);

    /// <summary>The stored iterate, if it suits a level. A second solve of that level has a better guess.</summary>
    public SavedIterate? Take(int level, int unknowns)
    {
        (var taken, stored) = (stored, null);
        return taken is { Vectors: [var first, ..] } && (taken.Level, first.Count) == (level, unknowns) ? taken : null;
    }
}
