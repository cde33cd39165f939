using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Preconditioners;

/// <summary>A term of a subdomain's matrix, which stands for its transpose too.</summary>
internal readonly record struct SubdomainEntry(int Subdomain, short Row, short Column, Complex Value);

/// <summary>The terms of the subdomains' matrices that lie in other patches' near blocks.</summary>
/// <param name="space">This patch's space.</param>
/// <param name="isOnOwnCells">See <see cref="INearMatrix.IsOnOwnCells"/>.</param>
/// <param name="createEntries">Gives this patch's terms.</param>
internal sealed class ForeignEntries(PatchSpace space, bool isOnOwnCells, Func<NearEntries> createEntries)
{
    /// <summary>For each unknown, the other patches whose cells have it.</summary>
    private ILookup<int, int> Holders =>
        field ??= (
            from cell in Enumerable.Range(0, space.Mesh.Mesh.ElementCount)
            where !space.Mesh.Owns(cell)
            let owner = space.Mesh.OwnerOf(cell)
            from function in Enumerable.Range(0, space.Functions)
            select (Unknown: space.Unknown(cell, function), Owner: owner)
        )
            .Distinct()
            .ToLookup(one => one.Unknown, one => one.Owner);

    /// <summary>All patches call this. Each gets the terms of each of its subdomains.</summary>
    public async Task<ILookup<int, SubdomainEntry>> FetchAsync(Subdomain[] subdomains)
    {
        var patches = space.Patches;
        Asked[][] asked = await patches.AllToAllAsync(await WorkerPool.RunAsync(() => Requests(subdomains)));
        var answers = new SubdomainEntry[patches.Size][];
        await WorkerPool.ForAsync(
            patches.Size,
            createEntries,
            (rank, entries) =>
                answers[rank] = [
                    .. asked[rank]
                        .GroupBy(one => one.Subdomain, one => space.UnknownOf(one.Key))
                        .SelectMany(one => Terms(one.Key, [.. one], entries)),
                ],
            patches.Cancellation
        );
        SubdomainEntry[][] received = await patches.AllToAllAsync(answers);
        return await WorkerPool.RunAsync(() => received.SelectMany(terms => terms).ToLookup(term => term.Subdomain));
    }

    private IEnumerable<int> PatchesToAsk(Subdomain subdomain) =>
        isOnOwnCells
            ? subdomain.Unknowns.SelectMany(unknown => Holders[unknown]).Distinct()
            : Enumerable.Range(0, space.Patches.Size).Where(rank => rank != space.Patches.Rank);

    private Asked[][] Requests(Subdomain[] subdomains)
    {
        var requests = (
            from subdomain in subdomains.Index()
            from owner in PatchesToAsk(subdomain.Item)
            from unknown in subdomain.Item.Unknowns
            select (Owner: owner, Asked: new Asked(subdomain.Index, space.KeyOf(unknown)))
        ).ToLookup(one => one.Owner, one => one.Asked);
        return [.. Enumerable.Range(0, space.Patches.Size).Select(rank => requests[rank].ToArray())];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<SubdomainEntry> Terms(int subdomain, int[] unknowns, NearEntries entries)
    {
        var square = new Block(new double[Block.Length(unknowns.Length, unknowns.Length)], unknowns.Length);
        entries(unknowns, square);
        List<SubdomainEntry> terms = [];
        for (short row = 0; row < unknowns.Length; row++)
        {
            for (short column = row; column < unknowns.Length; column++)
            {
                if (square.Row(row)[column] is var value && value != Complex.Zero)
                {
                    terms.Add(new(subdomain, row, column, row == column ? 0.5 * value : value));
                }
            }
        }

        return terms;
    }

    private readonly record struct Asked(int Subdomain, long Key);
}
