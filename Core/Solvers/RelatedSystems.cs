using AbemCluster.Hardware;
using AbemCluster.Spaces;

namespace AbemCluster.Solvers;

/// <summary>
/// Orders the solves of many right-hand sides, and gives each a guess from those before. Waves from neighbouring
/// directions are nearly dependent, so after some of them the rest need few iterations. It is Gram-Schmidt with
/// pivoting, whose factors are at most 1, with the same steps on the guesses.
/// </summary>
/// <param name="space">All patches take the same steps, each on its local vectors.</param>
/// <param name="rightSides">They stay as they are.</param>
/// <param name="tolerance">What is left of a right-hand side below this tells nothing of the others.</param>
internal sealed class RelatedSystems(PatchSpace space, Complex[][] rightSides, double tolerance)
{
    /// <summary>Fewer are solved in turn, each from its own guess.</summary>
    private const int Fewest = 4;

    /// <summary>The solutions, or null once a solve gives none.</summary>
    /// <param name="starts">A guess for each, if there are any.</param>
    /// <param name="solve">From the number of a right-hand side and a guess to its solution.</param>
    public async Task<Complex[][]?> SolveAsync(Complex[][]? starts, Func<int, Complex[]?, Task<Complex[]?>> solve)
    {
        bool related = rightSides.Length >= Fewest;
        var (solutions, guesses) = (new Complex[rightSides.Length][], new Complex[]?[rightSides.Length]);
        starts?.CopyTo(guesses, 0);
        Complex[][] left = related ? Array.ConvertAll(rightSides, side => side.ToArray()) : rightSides;
        double[] given = related ? await space.NormsAsync(left) : [],
            sizes = [.. given];
        for (List<int> open = [.. Enumerable.Range(0, left.Length)]; open.Count > 0;)
        {
            int pivot = related ? open.MaxBy(index => (float)sizes[index]) : open[0];
            open.Remove(pivot);
            if (await solve(pivot, guesses[pivot]) is not { } solution)
            {
                return null;
            }

            solutions[pivot] = solution;
            if (related && sizes[pivot] > tolerance * given[pivot])
            {
                Complex[] gain = Padded(guesses[pivot], solution.Length),
                    conjugate = Array.ConvertAll(left[pivot], Complex.Conjugate);
                ComplexVectors.Scale(gain, -1);
                ComplexVectors.Add(gain, solution);
                Complex[][] others = [.. open.Select(other => left[other])];
                Complex[] products = await space.DotsAsync(conjugate, others);
                await WorkerPool.ForAsync(open.Count, (place, _) =>
                {
                    var (other, factor) = (open[place], products[place] / (sizes[pivot] * sizes[pivot]));
                    ComplexVectors.AddMultiple(left[other], -factor, left[pivot]);
                    ComplexVectors.AddMultiple(guesses[other] = Padded(guesses[other], gain.Length), factor, gain);
                });
                foreach (var (other, size) in open.Zip(await space.NormsAsync(others)))
                {
                    sizes[other] = size;
                }
            }
        }

        return solutions;
    }

    private static Complex[] Padded(Complex[]? values, int length)
    {
        var copy = new Complex[length];
        values?.CopyTo(copy, 0);
        return copy;
    }
}
