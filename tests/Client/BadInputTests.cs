namespace AbemCluster.Tests.Client;

public sealed class BadInputTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("lshape --k 1 --colour red", "Unknown flag --colour")]
    [InlineData("--colour lshape --k 1", "Unknown flag --colour")]
    [InlineData("lshape --k --bc hard", "The flag before --bc lacks its value")]
    [InlineData("lshape --k 1 --k 2", "--k is given more than once")]
    [InlineData("lshape --k 1 --out a --out", "--out lacks its value")]
    [InlineData("lshape cube --k 1", "Unexpected argument 'cube'")]
    [InlineData("--k 1", "Name a mesh file")]
    [InlineData("lshape", "Give the wavenumber")]
    [InlineData("lshape --k 1 --frequency 50", "cannot be combined")]
    [InlineData("lshape --k NaN", "--k must be a finite number, but is 'NaN'")]
    [InlineData("lshape --frequency -1", "--frequency must be a positive number")]
    [InlineData("screen --k 1 --side interior", "a screen has no interior")]
    [InlineData("slit --k 1 --formulation direct", "needs closed bodies")]
    [InlineData("cube --k 0 --bc hard --side interior --source .5,.5,.5", "Neumann data of non-zero mean")]
    [InlineData("circle --k 1 --direction 1,0,1", "is in 3D, but the mesh is 2D")]
    [InlineData("circle --k 1 --side interior --far-field zero.csv", "has no far field")]
    [InlineData("lshape --k 1 --bc wet", "--bc must be soft or hard")]
    [InlineData("lshape --k 1 --direction 0,0,0", "is zero")]
    [InlineData("lshape --k 1 --direction 1,NaN,0", "three finite numbers")]
    [InlineData("lshape --k 1 --direction 1,0", "three finite numbers")]
    [InlineData("lshape --k 1 --theta 0", "Theta must lie in (0, 1]")]
    [InlineData("lshape --k 1 --theta 1.01", "Theta must lie in (0, 1]")]
    [InlineData("lshape --k 1 --theta NaN", "--theta must be a finite number")]
    [InlineData("lshape --k 1 --max-levels -1", "--max-levels must be a whole number")]
    [InlineData("lshape --k 1 --max-elements 10", "more than the limit of 10")]
    [InlineData("lshape --k 1 --gmres-tolerance 0", "GMRES tolerance")]
    [InlineData("lshape --k 1 --compression-tolerance 0.5", "compression tolerance must lie")]
    [InlineData("lshape --k 1 --matrix dense --compression-tolerance 1e-4", "dense matrix has no compression")]
    [InlineData("circle --k 1 --matrix multipole", "is for surfaces in 3D")]
    [InlineData("lshape --k 1 --matrix sparse", "--matrix must be auto")]
    [InlineData("lshape --k 1 --preconditioner ilu", "--preconditioner must be auto")]
    [InlineData("lshape --k 1 --refine 9", "Level 0 has 14,680,064 elements, which need at least")]
    [InlineData("lshape --k 1 --refine 2000", "fits in no memory")]
    [InlineData("lshape --k 1 --max-elements 20000000", "lead to at least 20,000,000 elements, which need at least")]
    [InlineData("lshape --k 1 --marking uniform --max-levels 9", "lead to at least 14,680,064 elements")]
    [InlineData("lshape --k 1 --refine 3 --max-memory 0.1 --matrix dense", "102.4 MiB is available")]
    [InlineData("lshape --k 8000", "wavelengths across")]
    [InlineData("lshape --k 1e-12 --bc hard", "differs from k = 0")]
    [InlineData("lshap --k 1", "neither a mesh file nor a built-in shape")]
    [InlineData("missing.msh --k 1", "missing.msh: There is no such file")]
    [InlineData("cut.stl --k 1", "cut.stl: The file is cut off")]
    [InlineData("zero.csv --k 1", "The name should end in .msh, .stl, .obj")]
    [InlineData("lshape --k 1 --points missing.csv", "missing.csv: There is no such file")]
    [InlineData("lshape --k 1 --far-field zero.csv", "zero.csv: The direction (0, 0, 0) is zero")]
    [InlineData("lshape --k 1 --out earlier", "Add --force")]
    [InlineData("lshape --k 1 --out zero.csv", "it is a file")]
    [InlineData("lshape --k 1 --theta 2 --out earlier --force", "Theta")]
    [InlineData("lshape --k 1 --silos 0", "--silos must lie between 1 and")]
    [InlineData("lshape --k 1 --silos 2 --cluster redis://127.0.0.1", "cannot be combined with --cluster")]
    [InlineData("lshape --k 1 --detach", "--detach needs --cluster")]
    [InlineData("lshape --k 1 --cluster 127.0.0.1:6379", "--cluster must be redis://HOST:PORT")]
    [InlineData("lshape redis://:secret@127.0.0.1 --k 1", "argument 'redis://...127.0.0.1'")]
    [InlineData("missing", "missing: There is no such folder", "resume")]
    [InlineData("earlier", "its results cannot be read back", "resume")]
    [InlineData("earlier --surface flat", "Unknown flag --surface", "resume")]
    [InlineData("earlier --degree auto", "Unknown flag --degree", "eval")]
    [InlineData(". --out o", "holds no checkpoint and no results", "eval")]
    [InlineData("list", "Name the cluster", "jobs")]
    [InlineData("status ../x --cluster redis://127.0.0.1", "is no job's id", "jobs")]
    public async Task GetsOneMessageAndExitCodeTwoAndTouchesNothing(
        string arguments,
        string cause,
        string command = "solve"
    )
    {
        scratch.Write("cut.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n");
        scratch.Write("zero.csv", "x,y,z\n1,0,0\n0,0,0\n");
        Directory.CreateDirectory(scratch["earlier"]);
        string earlier = scratch.Write("earlier/summary.json", "kept");

        using var run = scratch.Start(Scratch.Built("abem"), [command, .. arguments.Split(' ')]);
        string log = await run.StandardError.ReadToEndAsync();
        await run.WaitForExitAsync();

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, Assert.Single(log.TrimEnd().Split('\n')));
        Assert.Equal(4, Directory.GetFileSystemEntries(scratch["."], "*", SearchOption.AllDirectories).Length);
        Assert.Equal("kept", File.ReadAllText(earlier));
    }

    public void Dispose() => scratch.Dispose();
}
