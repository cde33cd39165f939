using System.Runtime.InteropServices;
using System.Text;

namespace AbemCluster.Formats.Sofa;

/// <summary>A new netCDF-4 file of arrays of doubles, written by the netCDF C library.</summary>
internal sealed partial class NetCdfFile : IDisposable
{
    public const string LibraryVariable = "ABEM_NETCDF";

    private const string Library = "netcdf";
    private const int NetCdf4 = 0x1000,
        Global = -1,
        Double = 6;

    /// <summary>Without the package for developers, a system has the library only under a versioned name.</summary>
    private static readonly Lazy<nint> Handle = new(() =>
    {
        string[] names = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } given
            ? [given]
            :
            [
                Library,
                "libnetcdf.so",
                "libnetcdf.dylib",
                .. Enumerable.Range(13, 20).Reverse().Select(version => $"libnetcdf.so.{version}"),
            ];
        nint found = names
            .Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0);
        NativeLibrary.SetDllImportResolver(typeof(NetCdfFile).Assembly, (name, _, _) => name == Library ? found : 0);
        return found;
    });

    private readonly Dictionary<string, int> dimensions = [];
    private readonly int id;
    private bool isClosed;

    public NetCdfFile(string path)
    {
        RequireLibrary();
        Check(nc_create(Path.GetFullPath(path), NetCdf4, out id));
    }

    /// <exception cref="InputException">It is not installed.</exception>
    public static void RequireLibrary() =>
        InputException.Unless(
            Handle.Value != 0,
            "A SOFA file needs the netCDF library. Install it, on Debian as libnetcdf-dev, or name its file in "
                + $"{LibraryVariable}."
        );

    public void Describe(string name, string text) => Describe(Global, name, text);

    public void AddDimension(string name, int length)
    {
        Check(nc_def_dim(id, name, (nuint)length, out int dimension));
        dimensions[name] = dimension;
    }

    /// <param name="name">That of the array.</param>
    /// <param name="shape">The letter of each of its dimensions.</param>
    /// <param name="values">The last dimension varies fastest.</param>
    /// <param name="attributes">Its own.</param>
    public void Add(string name, string shape, double[] values, params (string Name, string Text)[] attributes)
    {
        Check(
            nc_def_var(
                id,
                name,
                Double,
                shape.Length,
                [.. shape.Select(letter => dimensions[$"{letter}"])],
                out int variable
            )
        );

        // Some readers of SOFA take only arrays that are compressed.
        Check(nc_def_var_deflate(id, variable, shuffle: 1, deflate: 1, level: 1));
        Array.ForEach(attributes, attribute => Describe(variable, attribute.Name, attribute.Text));
        Check(nc_put_var_double(id, variable, values));
    }

    /// <summary>Only this says whether all was written.</summary>
    public void Close()
    {
        isClosed = true;
        Check(nc_close(id));
    }

    public void Dispose() => _ = isClosed ? 0 : nc_close(id);

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new IOException(
                $"The netCDF library could not write the file: {Marshal.PtrToStringUTF8(nc_strerror(status))}."
            );
        }
    }

    private void Describe(int variable, string name, string text) =>
        Check(nc_put_att_text(id, variable, name, (nuint)Encoding.UTF8.GetByteCount(text), text));

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int nc_create(string path, int mode, out int file);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int nc_def_dim(int file, string name, nuint length, out int dimension);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int nc_def_var(
        int file,
        string name,
        int type,
        int rank,
        int[] dimensions,
        out int variable
    );

    [LibraryImport(Library)]
    private static partial int nc_def_var_deflate(int file, int variable, int shuffle, int deflate, int level);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int nc_put_att_text(int file, int variable, string name, nuint length, string text);

    [LibraryImport(Library)]
    private static partial int nc_put_var_double(int file, int variable, double[] values);

    [LibraryImport(Library)]
    private static partial int nc_close(int file);

    [LibraryImport(Library)]
    private static partial nint nc_strerror(int status);
}
