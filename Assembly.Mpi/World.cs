using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using AbemCluster.Parallel;
using AbemCluster.Spooling;
using AbemCluster.Telemetry;
using static MPI.Unsafe;

namespace AbemCluster.Mpi;

/// <summary>
/// Messages between ranks, on pinned memory and from one thread. The first rank is the root. Its arguments count where
/// one value is passed on to all.
/// </summary>
internal sealed unsafe partial class World(MPI.Intracommunicator ranks)
{
    public const int Root = 0;

    /// <summary>
    /// A wait only offers its core for so long. Then it sleeps for a small part of its age at a time.
    /// </summary>
    private const double SpinMicroseconds = 10_000,
        SleepPart = 1.0 / 32,
        LongestSleepMicroseconds = 1000;

    private readonly int handle = MPI_COMM_WORLD;

    public int Rank { get; } = ranks.Rank;

    public int Size { get; } = ranks.Size;

    public bool IsRoot => Rank == Root;

    /// <summary>A broadcast that the others may have to wait long for.</summary>
    public T Announce<T>(T value)
        where T : unmanaged
    {
        Check(MPI_Ibcast(&value, sizeof(T), MPI_BYTE, Root, handle, out int request));
        Await(request);
        return value;
    }

    /// <summary>The bits that any rank has set. Some ranks may have to wait long for it.</summary>
    public int Unite(int bits)
    {
        int united;
        Check(MPI_Iallreduce(&bits, &united, 1, MPI_INT, MPI_BOR, handle, out int request));
        Await(request);
        return united;
    }

    /// <summary>Sends some bytes and receives others, all at once.</summary>
    public void Exchange(Transfer[] sends, Transfer[] receives)
    {
        Transfer[] transfers = [.. receives, .. sends];
        var (pins, requests) = (Array.ConvertAll(transfers, one => one.Bytes.Pin()), new int[transfers.Length]);
        foreach (var (index, (rank, bytes)) in transfers.Index())
        {
            nint start = (nint)pins[index].Pointer;
            Check(
                index < receives.Length
                    ? MPI_Irecv(start, bytes.Length, MPI_BYTE, rank, tag: 0, handle, out requests[index])
                    : MPI_Isend(start, bytes.Length, MPI_BYTE, rank, tag: 0, handle, out requests[index])
            );
        }

        Array.ForEach(requests, Await);
        Array.ForEach(pins, pin => pin.Dispose());
        Count(sends.Sum(send => (long)send.Bytes.Length), receives.Sum(receive => (long)receive.Bytes.Length));
    }

    /// <summary>Sends a parcel to a rank, while that calls <see cref="Receive"/>.</summary>
    public void Send(int rank, Parcel parcel)
    {
        Bytes(BitConverter.GetBytes(parcel.PieceCount()));
        foreach (var piece in parcel.Pieces())
        {
            Bytes(BitConverter.GetBytes(piece.Length));
            Bytes(piece);
        }

        void Bytes(ReadOnlyMemory<byte> bytes) => Exchange([new(rank, MemoryMarshal.AsMemory(bytes))], []);
    }

    /// <summary>The root spools what it gets, since it gets from all.</summary>
    public Parcel Receive(int rank)
    {
        var pieces = Enumerable.Range(0, Number()).Select(_ => (ReadOnlyMemory<byte>)Bytes(Number()));
        return IsRoot ? Spool.Of(pieces) : new(pieces);

        int Number() => BitConverter.ToInt32(Bytes(sizeof(int)));

        byte[] Bytes(int length)
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
            Exchange([], [new(rank, bytes)]);
            return bytes;
        }
    }

    public T[] AllGather<T>(T value)
        where T : unmanaged
    {
        var values = new T[Size];
        fixed (T* all = values)
        {
            Check(MPI_Allgather((nint)(&value), sizeof(T), MPI_BYTE, (nint)all, sizeof(T), MPI_BYTE, handle));
        }

        return values;
    }

    public string[] AllGather(string text)
    {
        byte[] own = Encoding.UTF8.GetBytes(text);
        int[] lengths = AllGather(own.Length),
            starts = [.. lengths.Select((_, rank) => lengths[..rank].Sum())];
        var all = new byte[lengths.Sum()];
        fixed (
            byte* from = own,
                to = all
        )
        {
            Check(MPI_Allgatherv((nint)from, own.Length, MPI_BYTE, (nint)to, lengths, starts, MPI_BYTE, handle));
        }

        return [.. starts.Zip(lengths, (start, length) => Encoding.UTF8.GetString(all, start, length))];
    }

    /// <summary>Only the root counts its bytes, since only it serves metrics.</summary>
    private void Count(long transmitted, long received)
    {
        if (IsRoot)
        {
            Instruments.CountBytes(transmitted, received);
        }
    }

    /// <summary>MPI's own waiting spins, on a core that the compiler or a slower rank may need.</summary>
    private static void Await(int request)
    {
        for (long start = Stopwatch.GetTimestamp(); !IsComplete(ref request);)
        {
            double age = Stopwatch.GetElapsedTime(start).TotalMicroseconds;
            if (age < SpinMicroseconds)
            {
                Thread.Yield();
            }
            else
            {
                _ = Sleep((uint)Math.Min(age * SleepPart, LongestSleepMicroseconds));
            }
        }
    }

    private static bool IsComplete(ref int request)
    {
        Check(MPI_Test(ref request, out int complete, out _));
        return complete != 0;
    }

    private static void Check(int code)
    {
        if (code != MPI_SUCCESS)
        {
            throw MPI.Environment.TranslateErrorIntoException(code);
        }
    }

    // MPI.NET is older than collectives that do not block.
    [LibraryImport(MpiLibrary.Import)]
    private static partial int MPI_Ibcast(void* values, int count, int type, int root, int ranks, out int request);

    [LibraryImport(MpiLibrary.Import)]
    private static partial int MPI_Iallreduce(
        void* terms,
        void* results,
        int count,
        int type,
        int operation,
        int ranks,
        out int request
    );

    [LibraryImport("libc", EntryPoint = "usleep")]
    private static partial int Sleep(uint microseconds);
}
