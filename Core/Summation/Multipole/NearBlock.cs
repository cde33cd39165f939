using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// A sparse matrix between a few unknowns, which stands for its transpose too. Each row holds the registers of columns
/// in which it has entries. A packed register has 16 bits for each part, and a scale of its own.
/// </summary>
internal sealed unsafe class NearBlock<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What a register's largest modulus becomes when it is packed, and a unit when it is unpacked.</summary>
    private const double Steps = 32760,
        Unpacked = 65536;

    /// <summary>A smaller register would leave the range of single precision in its scale.</summary>
    private const double SmallestPacked = 1e-17;

    private readonly int[] starts;
    private readonly Register* registers;
    private readonly T* values;
    private readonly bool packs;

    /// <param name="unknowns">Those of the columns. They begin with those of the rows.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="places">For each row and register, where it lies among the entries; negative if nowhere.</param>
    /// <param name="entries">Laid out for <see cref="Registers{TLanes, T}"/>.</param>
    /// <param name="packs">Whether to round to 16 bits.</param>
    /// <param name="arena">Holds the block.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NearBlock(int[] unknowns, int rows, ReadOnlySpan<int> places, T* entries, bool packs, Arena arena)
    {
        (Unknowns, starts, this.packs) = (unknowns, new int[rows + 1], packs);
        int count = places.Length - places.Count(-1),
            length = packs ? TLanes.Count : 2 * TLanes.Count;
        registers = arena.Take<Register>(count);
        values = arena.Take<T>((long)count * length);
        Bytes = ((long)count * (sizeof(Register) + (length * sizeof(T)))) + (sizeof(int) * (unknowns.Length + rows));
        for (int row = 0, perRow = places.Length / Math.Max(1, rows), next = 0; row < rows; starts[++row] = next)
        {
            for (int register = 0; register < perRow; register++)
            {
                if (places[(row * perRow) + register] is var place and >= 0)
                {
                    registers[next] = new(
                        2 * TLanes.Count * register,
                        Store(entries + place, values + ((long)next * length))
                    );
                    next++;
                }
            }
        }
    }

    public int[] Unknowns { get; }

    public int Rows => starts.Length - 1;

    public long Bytes { get; }

    /// <summary>A bound on the moduli of the entries; NaN if one is.</summary>
    public double LargestEntry { get; private set; }

    /// <summary>
    /// y += (B + B^T) x, for the block's own unknowns, laid out for <see cref="Registers{TLanes, T}"/>.
    /// </summary>
    public void Multiply(T* x, T* y)
    {
        if (packs)
        {
            Multiply<One>(x, y);
        }
        else
        {
            Multiply<Two>(x, y);
        }
    }

    /// <summary>Adds some entries of a row, and their transposes, to a square block.</summary>
    /// <param name="row">The row.</param>
    /// <param name="places">For each unknown, one more than its place in the square; 0 if it has none.</param>
    /// <param name="square">The block.</param>
    /// <param name="grid">The grid of the terms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void AddRow(int row, int[] places, Block square, SummationGrid grid)
    {
        int n = TLanes.Count,
            i = places[Unknowns[row]] - 1;
        T* parts = stackalloc T[2 * n];
        for (int place = starts[row]; place < starts[row + 1]; place++)
        {
            var columns = Unknowns.AsSpan(registers[place].Place / 2);
            bool isLoaded = false;
            for (int lane = 0; lane < Math.Min(n, columns.Length); lane++)
            {
                if (places[columns[lane]] - 1 is var j and >= 0)
                {
                    if (!isLoaded)
                    {
                        var (re, im) = packs ? Load<One>(place) : Load<Two>(place);
                        TLanes.Store(re, parts);
                        TLanes.Store(im, parts + n);
                        isLoaded = true;
                    }

                    Complex value = Registers<TLanes, T>.Get(parts, lane);
                    value = grid.Round(value.Real, value.Imaginary);
                    square.Add(i, j, value);
                    square.Add(j, i, value);
                }
            }
        }
    }

    /// <param name="place">The register's number.</param>
    /// <typeparam name="TLength">The registers that it takes: one if it is packed.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneComplex<TLanes, T> Load<TLength>(nint place)
        where TLength : struct, ICount
    {
        T* entries = values + (place * TLength.Value * TLanes.Count);
        if (TLength.Value == 2)
        {
            return new(TLanes.Load(entries), TLanes.Load(entries + TLanes.Count));
        }

        TLanes.Unpack(TLanes.Load(entries), out var re, out var im);
        return TLanes.Broadcast(registers[place].Scale) * new LaneComplex<TLanes, T>(re, im);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply<TLength>(T* x, T* y)
        where TLength : struct, ICount
    {
        int n = TLanes.Count;
        for (int row = 0; row < Rows; row++)
        {
            nint own = Registers<TLanes, T>.Place(row);
            TLanes ownRe = TLanes.Broadcast(x[own]),
                ownIm = TLanes.Broadcast(x[own + n]),
                reRe = default,
                imIm = default,
                reIm = default,
                imRe = default;
            for (nint place = starts[row], end = starts[row + 1]; place < end; place++)
            {
                var (re, im) = Load<TLength>(place);
                nint column = registers[place].Place;
                TLanes xRe = TLanes.Load(x + column),
                    xIm = TLanes.Load(x + column + n);
                reRe = TLanes.MultiplyAdd(re, xRe, reRe);
                imIm = TLanes.MultiplyAdd(im, xIm, imIm);
                reIm = TLanes.MultiplyAdd(re, xIm, reIm);
                imRe = TLanes.MultiplyAdd(im, xRe, imRe);
                TLanes.Store(TLanes.MultiplyAdd(re, ownRe, TLanes.Load(y + column)) - (im * ownIm), y + column);
                TLanes.Store(
                    TLanes.MultiplyAdd(re, ownIm, TLanes.MultiplyAdd(im, ownRe, TLanes.Load(y + column + n))),
                    y + column + n
                );
            }

            y[own] += TLanes.Sum(reRe - imIm);
            y[own + n] += TLanes.Sum(reIm + imRe);
        }
    }

    /// <summary>Returns the register's scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Store(T* entries, T* target)
    {
        var (sum, largest) = Registers<TLanes, T>.Squares(entries, 2 * TLanes.Count);
        LargestEntry = Math.Max(LargestEntry, Math.Sqrt(sum));
        if (!packs)
        {
            new Span<T>(entries, 2 * TLanes.Count).CopyTo(new(target, 2 * TLanes.Count));
            return T.One;
        }

        double step = Math.Max(Math.Sqrt(largest), SmallestPacked) / Steps;
        var factor = TLanes.Constant(1 / step);
        TLanes.Store(TLanes.Pack(factor * TLanes.Load(entries), factor * TLanes.Load(entries + TLanes.Count)), target);
        return T.CreateTruncating(step / Unpacked);
    }

    /// <summary>Where a register's columns lie in a vector, and the factor on its packed values.</summary>
    private readonly record struct Register(int Place, T Scale);
}
