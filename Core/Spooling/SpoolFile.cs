using System.Diagnostics.CodeAnalysis;
using Microsoft.Win32.SafeHandles;

namespace AbemCluster.Spooling;

/// <summary>
/// A temporary file that has no name, so that a process which is killed leaves nothing behind. Any number of parcels
/// may share it, so it lasts until the collector finds none.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "No parcel knows whether it is the last.")]
internal sealed class SpoolFile
{
    private readonly SafeFileHandle handle;
    private long length;

    public SpoolFile()
    {
        string path = Path.GetTempFileName();
        try
        {
            handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        }
        finally
        {
            File.Delete(path);
        }
    }

    ~SpoolFile()
    {
        if (length > 0)
        {
            GC.RemoveMemoryPressure(length);
        }
    }

    /// <summary>Returns where the bytes begin.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(handle, bytes, length);
        if (!bytes.IsEmpty)
        {
            // The collector would not see any reason to free the disk.
            GC.AddMemoryPressure(bytes.Length);
        }

        return (length += bytes.Length) - bytes.Length;
    }

    public void Read(long offset, Span<byte> target)
    {
        for (int count; !target.IsEmpty; offset += count)
        {
            count = RandomAccess.Read(handle, target, offset);
            target = count > 0 ? target[count..] : throw new EndOfStreamException("A temporary file was cut short.");
        }
    }
}
