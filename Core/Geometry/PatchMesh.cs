using AbemCluster.Parallel;

namespace AbemCluster.Geometry;

/// <summary>
/// What one patch holds of a mesh: a run of its cells, and a halo of other patches' cells around them. The local mesh
/// keeps the order of the whole mesh's vertices, elements and cells, so a local sum has the bits that it has there. The
/// own cells are whole tiles, which are short runs that the mesh alone fixes.
/// </summary>
internal sealed class PatchMesh
{
    /// <summary>The cost of a cell that does not lead, against one that does.</summary>
    private const double CostBehind = 0.03;

    private readonly int[] numbers;
    private Halo? halo;

    /// <param name="mesh">The own cells and the halo.</param>
    /// <param name="numbers">For each local cell, its number in the whole mesh.</param>
    /// <param name="partition">The cells of the whole mesh, with the tiles as runs.</param>
    public PatchMesh(Mesh mesh, int[] numbers, Partition partition)
    {
        (Mesh, this.numbers, Partition) = (mesh, numbers, partition);
        int first = Indexing.CountUpTo<int>(numbers, partition.Slice.Start.Value - 1);
        Own = first..(first + partition.Slice.Length);
        Tiles = Array.ConvertAll(partition.Runs, run => (first + run.Start.Value)..(first + run.End.Value));
    }

    public Mesh Mesh { get; }

    public Partition Partition { get; }

    public Collectives Patches => Partition.Patches;

    /// <summary>The own cells among the local ones.</summary>
    public Range Own { get; }

    public int[] OwnElements => field ??= Mesh.ElementsInSpatialOrder[Own];

    /// <summary>The own tiles, as runs of local cells.</summary>
    public Range[] Tiles { get; }

    /// <summary>The tiles whose near blocks this patch makes. They are its own, unless only some cells lead.</summary>
    public Range[] RowTiles =>
        HasAllRows
            ? Tiles
            : field ??= Patches.Part.Of(AllTiles, tile =>
                tile.Length * (tile.Start.Value < Mesh.Order.Leading ? 1 : CostBehind)
            );

    /// <summary>The cells at which this patch sums all that is far.</summary>
    public Range Rows => HasAllRows ? Own : Patches.Part.Of(Mesh.Order.Leading);

    public bool HasAllRows => Mesh.Order.Leading == Mesh.ElementCount;

    private Range[] AllTiles { get; init; } = [];

    /// <summary>For a mesh that every patch has made for itself. All patches call this.</summary>
    public static async Task<PatchMesh> OfWholeAsync(Mesh mesh, int functions, Collectives patches)
    {
        Range[] tiles = TilesOf(mesh, functions);
        var own = patches.Part.Of(tiles, tile => tile.Length).Select(tile => tile.Length);
        return new(mesh, (0..mesh.ElementCount).Indices(), await Partition.CreateAsync(patches, own))
        {
            AllTiles = tiles,
        };
    }

    /// <summary>Those of a mesh's tiles that hold its <see cref="SpatialOrder.Leading"/> cells.</summary>
    public static Range[] LeadingOf(Mesh mesh, Range[] tiles) =>
        Array.FindAll(tiles, tile => tile.Start.Value < mesh.Order.Leading);

    /// <summary>The tiles of a whole mesh whose cells have so many functions each.</summary>
    public static Range[] TilesOf(Mesh mesh, int functions) =>
        mesh.Order.Runs(LongestTile(mesh.ElementCount, functions));

    public static int LongestTile(int elements, int functions)
    {
        // A tile makes one block of the near matrix. A small mesh gets short tiles, so that every core has some.
        const int FunctionsPerTile = 1024,
            FewestWanted = 6;
        return Math.Min(FunctionsPerTile / functions, elements / FewestWanted);
    }

    /// <summary>The halo of some cells, given by their numbers in the whole mesh in increasing order.</summary>
    public static Task<Halo> HaloOfAsync(int[] numbers, Partition partition) =>
        Halo.CreateAsync(
            partition.Patches,
            from cell in numbers.Index()
            let owner = partition.OwnerOf(cell.Item)
            where owner != partition.Patches.Rank
            select (owner, (long)cell.Item, cell.Index),
            number => Array.BinarySearch(numbers, (int)number)
        );

    public int NumberOf(int cell) => numbers[cell];

    /// <summary>The local cell with a number; negative if there is none.</summary>
    public int CellOf(int number) => Array.BinarySearch(numbers, number);

    public int OwnerOf(int cell) => Partition.OwnerOf(numbers[cell]);

    public bool Owns(int cell) => cell >= Own.Start.Value && cell < Own.End.Value;

    /// <summary>From a few values for each own cell to those for each local cell.</summary>
    public async Task<T[]> WithHaloAsync<T>(ReadOnlyMemory<T> own, int width = 1)
        where T : unmanaged
    {
        var values = new T[numbers.Length * width];
        own.CopyTo(values.AsMemory(Own.Start.Value * width));
        await (halo ??= await HaloOfAsync(numbers, Partition)).UpdateAsync(values, width);
        return values;
    }

    /// <summary>The same, in the order of the local elements.</summary>
    public async Task<T[]> OnElementsAsync<T>(ReadOnlyMemory<T> own, int width = 1)
        where T : unmanaged
    {
        T[] ofCells = await WithHaloAsync(own, width),
            values = new T[ofCells.Length];
        foreach (var (cell, element) in Mesh.ElementsInSpatialOrder.Index())
        {
            Array.Copy(ofCells, cell * width, values, element * width, width);
        }

        return values;
    }

    /// <summary>The sum of a value over the elements of all patches. Each is asked for its own.</summary>
    public async Task<double> SumAsync(Func<int, double> onElement) =>
        (await SumAsync(1, (element, sums) => sums[0] += onElement(element)))[0];

    /// <summary>The same for a few sums, to which each element adds its terms.</summary>
    public async Task<double[]> SumAsync(int count, Action<int, double[]> add)
    {
        Complex[] totals = await Partition.SumAsync(count, (tile, sums) =>
        {
            var own = new double[count];
            Array.ForEach(Mesh.ElementsInSpatialOrder[Tiles[tile]], element => add(element, own));
            Array.ConvertAll(own, sum => (Complex)sum).CopyTo(sums, 0);
        });
        return Array.ConvertAll(totals, total => total.Real);
    }
}
