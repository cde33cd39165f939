using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Spaces;

/// <summary>
/// A basis on a <see cref="PatchMesh"/>, as a part of the basis on the whole mesh. An unknown belongs to the patch of
/// its first cell, and all patches know it by that cell and its function there. A local vector has an entry for each
/// unknown of the local basis. A slice has one for each own unknown, cell by cell.
/// </summary>
internal sealed class PatchSpace
{
    private readonly (Space Part, int Function)[] functions;
    private readonly long[] keys;
    private readonly int[] starts;
    private Partition? partition;
    private Halo? all;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PatchSpace(Basis basis, PatchMesh mesh)
    {
        (Basis, Mesh, keys, starts) = (basis, mesh, new long[basis.Count], new int[mesh.Own.Length + 1]);
        functions =
        [
            .. from part in basis.Parts from function in Enumerable.Range(0, part.Shape.Count) select (part, function),
        ];
        Array.Fill(keys, -1);
        List<int> own = [];
        for (int cell = 0; cell < mesh.Mesh.ElementCount; cell++)
        {
            bool owns = mesh.Owns(cell);
            for (int function = 0; function < functions.Length; function++)
            {
                if (Unknown(cell, function) is var unknown and not Space.NoUnknown && keys[unknown] < 0)
                {
                    keys[unknown] = ((long)mesh.NumberOf(cell) * functions.Length) + function;
                    if (owns)
                    {
                        own.Add(unknown);
                    }
                }
            }

            if (owns)
            {
                starts[cell + 1 - mesh.Own.Start.Value] = own.Count;
            }
        }

        Own = [.. own];
    }

    public Basis Basis { get; }

    public PatchMesh Mesh { get; }

    public Collectives Patches => Mesh.Patches;

    /// <summary>The slices, with a run for each tile.</summary>
    public Partition Partition => partition!;

    /// <summary>The local unknown at each place of the slice.</summary>
    public int[] Own { get; }

    /// <summary>The number of functions on a cell: those of each part in turn.</summary>
    public int Functions => functions.Length;

    /// <summary>All patches call this, as they do every method that returns a task.</summary>
    public static async Task<PatchSpace> CreateAsync(Basis basis, PatchMesh mesh)
    {
        var space = await WorkerPool.RunAsync(() => new PatchSpace(basis, mesh));
        space.partition = await Partition.CreateAsync(
            mesh.Patches,
            mesh.Tiles.Select(tile => space.PlacesOn(tile).Length)
        );
        return space;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Unknown(int cell, int function) =>
        functions[function].Part.Unknown(Mesh.Mesh.ElementsInSpatialOrder[cell], functions[function].Function);

    /// <summary>The places in the slice of the unknowns that belong to a run of own cells.</summary>
    public Range PlacesOn(Range cells) =>
        starts[cells.Start.Value - Mesh.Own.Start.Value]..starts[cells.End.Value - Mesh.Own.Start.Value];

    /// <summary>The name by which all patches know an unknown.</summary>
    public long KeyOf(int unknown) => keys[unknown];

    /// <summary>The patch that owns each local unknown.</summary>
    public int[] Owners => field ??= Array.ConvertAll(keys, key => Mesh.Partition.OwnerOf((int)(key / Functions)));

    /// <summary>The local unknown with a key, if there is one.</summary>
    public int UnknownOf(long key) =>
        Mesh.CellOf((int)(key / Functions)) is var cell and >= 0
            ? Unknown(cell, (int)(key % Functions))
            : Space.NoUnknown;

    /// <summary>The matrix from a local vector to the slice, of some entries between local unknowns.</summary>
    public SparseMatrix OwnRows(SparseEntries list)
    {
        int[] places = [.. Enumerable.Repeat(-1, keys.Length)];
        foreach (var (place, unknown) in Own.Index())
        {
            places[unknown] = place;
        }

        return new(Own.Length, add => list(
                (row, column, value) =>
                {
                    if (places[row] >= 0)
                    {
                        add(places[row], column, value);
                    }
                }
            ));
    }

    /// <summary>The elements that have an own unknown, in increasing order.</summary>
    public int[] ElementsOfOwnUnknowns =>
        field ??= [
            .. (
                from cell in Enumerable.Range(0, Mesh.Mesh.ElementCount)
                where
                    Enumerable
                        .Range(0, Functions)
                        .Any(function =>
                            Unknown(cell, function) is var unknown and not Space.NoUnknown
                            && Owners[unknown] == Patches.Rank
                        )
                select Mesh.Mesh.ElementsInSpatialOrder[cell]
            ).Order(),
        ];

    /// <summary>The exchange that gives this patch the local unknowns that it needs.</summary>
    public Task<Halo> HaloAsync(Func<int, bool> needs) =>
        Halo.CreateAsync(
            Patches,
            from unknown in Enumerable.Range(0, keys.Length)
            where Owners[unknown] != Patches.Rank && needs(unknown)
            select (Owners[unknown], keys[unknown], unknown),
            UnknownOf
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Slice(Complex[] local)
    {
        var slice = GC.AllocateUninitializedArray<Complex>(Own.Length);
        for (int place = 0; place < slice.Length; place++)
        {
            slice[place] = local[Own[place]];
        }

        return slice;
    }

    /// <summary>Sets the own entries of a local vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(Complex[] slice, Complex[] local)
    {
        for (int place = 0; place < slice.Length; place++)
        {
            local[Own[place]] = slice[place];
        }
    }

    /// <summary>The local vector of which each patch has its slice.</summary>
    public async Task<Complex[]> LocalAsync(Complex[] slice)
    {
        var local = new Complex[keys.Length];
        Spread(slice, local);
        await CompleteAsync(local);
        return local;
    }

    /// <summary>Gives the entries of a local vector that other patches own the values that they have there.</summary>
    public async Task CompleteAsync(Complex[] local) => await (all ??= await HaloAsync(_ => true)).UpdateAsync(local);

    /// <summary>Sets only the own entries of a local vector, and those of some halo.</summary>
    public Task FillAsync(Complex[] local, Complex[] slice, Halo halo)
    {
        Spread(slice, local);
        return halo.UpdateAsync(local);
    }

    /// <summary>The sum of a b for each b, with no conjugate. All are local vectors.</summary>
    public Task<Complex[]> DotsAsync(Complex[] a, params Complex[][] others) =>
        Partition.SumAsync(others.Length, (run, sums) =>
        {
            for (int other = 0; other < sums.Length; other++)
            {
                sums[other] = Dot(Own.AsSpan(Partition.Runs[run]), a, others[other], conjugates: false);
            }
        });

    public async Task<Complex> DotAsync(Complex[] a, Complex[] b) => (await DotsAsync(a, b))[0];

    public async Task<double[]> NormsAsync(params Complex[][] vectors)
    {
        Complex[] squares = await Partition.SumAsync(vectors.Length, (run, sums) =>
        {
            for (int index = 0; index < sums.Length; index++)
            {
                sums[index] = Dot(Own.AsSpan(Partition.Runs[run]), vectors[index], vectors[index], conjugates: true);
            }
        });
        return Array.ConvertAll(squares, square => Math.Sqrt(square.Real));
    }

    /// <summary>
    /// The <see cref="Basis.TraceIntegrals"/> as a local vector. Each patch finds its own cells' means.
    /// </summary>
    /// <param name="width">The number of means on an element.</param>
    /// <param name="meansOn">Fills them in, on any thread. They start from zero.</param>
    public async Task<Complex[]> IntegralsAsync(int width, Action<int, Span<Complex>> meansOn)
    {
        var (elements, own) = (Mesh.OwnElements, new Complex[Mesh.Own.Length * width]);
        await WorkerPool.ForBatchesAsync(
            elements.Length,
            (place, _) => meansOn(elements[place], own.AsSpan(place * width, width)),
            Patches.Cancellation
        );
        Complex[] means = await Mesh.OnElementsAsync<Complex>(own, width);
        return await WorkerPool.RunAsync(() => Basis.TraceIntegrals(means));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Dot(ReadOnlySpan<int> unknowns, Complex[] a, Complex[] b, bool conjugates)
    {
        Complex sum = 0;
        foreach (int unknown in unknowns)
        {
            sum += (conjugates ? Complex.Conjugate(a[unknown]) : a[unknown]) * b[unknown];
        }

        return sum;
    }
}
