using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// B r = sum of weight f (f.r), over some functions f and some differences of two. The first functions are the basis,
/// and each later one is a short combination of earlier ones, so a product costs linear time.
/// </summary>
internal sealed class AdditiveSchwarz(int unknowns)
{
    private const int NoOwner = -1;

    private readonly SparseRows combinations = new();
    private readonly List<Complex> weights = [.. new Complex[unknowns]];
    private readonly List<(int First, int Second, double Weight)> differences = [];

    /// <summary>Returns the new function's number.</summary>
    public int Combine(params ReadOnlySpan<SparseEntry> functions)
    {
        combinations.Add(functions);
        weights.Add(0);
        return weights.Count - 1;
    }

    public void Weigh(int function, Complex weight) => weights[function] += weight;

    public void WeighDifference(int first, int second, double weight) => differences.Add((first, second, weight));

    /// <summary>A patch's part of the sum.</summary>
    public SchwarzShare ShareOf(PatchSpace space)
    {
        var patches = space.Patches;

        // A function belongs to the patch that owns all it is made of, or else to none.
        int[] ofFunctions = [.. space.Owners, .. new int[combinations.Count]];
        var isShared = new bool[ofFunctions.Length];
        for (int row = 0; row < combinations.Count; row++)
        {
            var entries = combinations[row];
            int owner = entries.IsEmpty ? 0 : ofFunctions[entries[0].Column];
            foreach (var entry in entries)
            {
                owner = ofFunctions[entry.Column] == owner ? owner : NoOwner;
            }

            ofFunctions[unknowns + row] = owner;
            foreach (var entry in owner == NoOwner ? entries : [])
            {
                isShared[entry.Column] = true;
            }
        }

        foreach (
            var (first, second, _) in differences.Where(pair => ofFunctions[pair.First] != ofFunctions[pair.Second])
        )
        {
            isShared[first] = isShared[second] = true;
        }

        int[] all = (0..ofFunctions.Length).Indices();
        var shared = all.Where(function => isShared[function]).ToLookup(function => ofFunctions[function]);
        var summed = Array.FindAll(all, IsSummed);
        return new(space, combinations, [.. weights])
        {
            Summed = summed,
            Own = Array.FindAll(summed, function => function >= unknowns && ofFunctions[function] != NoOwner),
            Common = Array.FindAll(summed, function => ofFunctions[function] == NoOwner),
            Shared = [.. Enumerable.Range(0, patches.Size).Select(rank => shared[rank].ToArray())],
            Differences = [.. differences.Where(pair => IsSummed(pair.First) || IsSummed(pair.Second))],
        };

        bool IsSummed(int function) => ofFunctions[function] == patches.Rank || ofFunctions[function] == NoOwner;
    }
}
