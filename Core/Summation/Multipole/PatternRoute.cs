using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Some rows in one of a level's stores.</summary>
internal sealed record StoredPiece(int Store, Range[] Slots, Range Pairs);

/// <summary>The rows that go to one patch or come from it, in the order of the message.</summary>
internal sealed record PatternLink(int Rank, StoredPiece[] Pieces)
{
    public long Rows { get; } = Pieces.Sum(piece => 2L * piece.Slots.Sum(run => run.Length) * piece.Pairs.Length);
}

/// <summary>
/// The way of some of a level's patterns, from the patches that compute them to those that need them. A patch may be
/// among its own links, if it needs rows in another store than it has them in.
/// </summary>
internal sealed record PatternRoute(PatternLink[] Sends, PatternLink[] Receives, bool IsIncoming)
{
    /// <summary>All patches call this.</summary>
    /// <param name="patches">The patches.</param>
    /// <param name="level">The boxes that this patch knows of.</param>
    /// <param name="owners">The rows that each patch computes.</param>
    /// <param name="stores">This patch's stores.</param>
    /// <param name="incoming">Whether the patterns are incoming ones.</param>
    /// <param name="needs">The rows that this patch needs.</param>
    public static async Task<PatternRoute> PlanAsync(
        Collectives patches,
        OctreeLevel level,
        BoxShare[] owners,
        PatternStore[] stores,
        bool incoming,
        params PatternRows[] needs
    )
    {
        int held = StoreOf(stores, owners[patches.Rank].Pairs);
        PatternRows[] merged =
        [
            .. from need in needs
            where !need.IsEmpty
            group need by need.Pairs into alike
            select new PatternRows(Indexing.SortedSet(alike.SelectMany(need => need.Boxes).ToArray()), alike.Key),
        ];
        var wanted = owners.Select((share, rank) => From(share, rank == patches.Rank)).ToArray();
        Asked[][] asked = await patches.AllToAllAsync(Array.ConvertAll(wanted, Requests));
        return new(
            Links(asked.Select(requests => requests.GroupBy(one => one.Piece).Select(Held))),
            Links(wanted.Select(pieces => pieces.Select(piece => In(piece.Store, piece.Rows.Boxes, piece.Rows.Pairs)))),
            incoming
        );

        (int Store, PatternRows Rows)[] From(BoxShare share, bool isOwn) =>
            [
                .. from need in merged
                let store = StoreOf(stores, need.Pairs)
                let run = level.Within(share)
                let rows = new PatternRows(
                    need.Boxes[
                        Indexing.CountUpTo<int>(need.Boxes, run.Start.Value - 1)..Indexing.CountUpTo<int>(
                            need.Boxes,
                            run.End.Value - 1
                        )
                    ],
                    Indexing.Overlap(need.Pairs, share.Pairs)
                )
                where !rows.IsEmpty && !(isOwn && store == held)
                select (store, rows),
            ];

        Asked[] Requests((int Store, PatternRows Rows)[] pieces) =>
            [
                .. pieces.SelectMany(
                    (piece, index) =>
                        piece.Rows.Boxes.Select(box => new Asked(index, level.KeyOf(box), piece.Rows.Pairs))
                ),
            ];

        StoredPiece Held(IEnumerable<Asked> piece) =>
            In(held, piece.Select(one => level.FirstFrom(one.Key)), piece.First().Pairs);

        StoredPiece In(int store, IEnumerable<int> boxes, Range pairs) =>
            new(
                store,
                Indexing.Joined(
                    from box in boxes
                    let slot = stores[store].SlotOf(box, incoming)
                    select slot..(slot + 1)
                ),
                pairs
            );

        static PatternLink[] Links(IEnumerable<IEnumerable<StoredPiece>> pieces) =>
            [.. pieces.Select((own, rank) => new PatternLink(rank, [.. own])).Where(link => link.Pieces.Length > 0)];
    }

    /// <summary>A patch has one store for each run of pairs that it works on.</summary>
    public static int StoreOf(PatternStore[] stores, Range pairs) =>
        Array.FindIndex(stores, store => store.Pairs.Equals(pairs));

    private readonly record struct Asked(int Piece, long Key, Range Pairs);
}
