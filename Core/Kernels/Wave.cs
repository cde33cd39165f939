using AbemCluster.Geometry;

namespace AbemCluster.Kernels;

/// <summary>Makes something that is generic in the kind of wave, once that is known.</summary>
internal interface IWaveFactory<out TResult>
{
    TResult Create<TWave>()
        where TWave : struct, IWave;
}

/// <summary>Makes something that is generic in its kernel, once that is known.</summary>
internal interface IKernelFactory<out TResult>
{
    TResult Create<TKernel>()
        where TKernel : struct, IKernel;
}

/// <summary>The wave in one fluid. It is the one place where a dimension and a wavenumber become a kernel.</summary>
/// <param name="Dimension">The dimension of the space, 2 or 3.</param>
/// <param name="Wavenumber">k. A positive imaginary part is loss.</param>
/// <param name="Diameter">The diameter of the mesh and its images, which only the logarithmic kernel needs.</param>
internal readonly record struct Wave(int Dimension, Complex Wavenumber, double Diameter)
{
    /// <summary>k. It has no setter, since <see cref="Modulus"/> would not follow.</summary>
    public Complex Wavenumber { get; } = Wavenumber;

    /// <summary>|k|, which decides how fast the kernel varies.</summary>
    public double Modulus { get; } = Wavenumber.Magnitude;

    public bool IsLossy => Wavenumber.Imaginary != 0;

    /// <summary>k, for code that knows no loss. It throws rather than drop an imaginary part.</summary>
    public double RealWavenumber =>
        IsLossy ? throw new InvalidOperationException("This code needs a real wavenumber.") : Wavenumber.Real;

    public bool IsLogarithmic => Dimension == 2 && Wavenumber == 0;

    /// <summary>
    /// What the kernel multiplies lengths by: k / pi. The logarithm takes them in units of twice the diameter instead,
    /// which keeps V positive definite whatever the curve's capacity is.
    /// </summary>
    public Complex Rate => IsLogarithmic ? 0.5 / Diameter : Wavenumber / Math.PI;

    public double Factor => Dimension == 3 ? SphericalWave.Factor : CylindricalWave.Factor;

    public static Wave Around(Mesh mesh, Complex wavenumber) =>
        new(mesh.Dimension, wavenumber, mesh.BoundsWithImages.Diagonal);

    /// <summary>The far field of G, with its source at the origin.</summary>
    public static Complex FarFieldOfSource(int dimension, Complex wavenumber) =>
        dimension == 3 ? SphericalWave.Factor : Complex.Sqrt(Complex.ImaginaryOne / (8 * Math.PI * wavenumber));

    public TResult Create<TResult>(IWaveFactory<TResult> factory) =>
        (Dimension, IsLossy) switch
        {
            (3, false) => factory.Create<SphericalWave>(),
            (3, true) => factory.Create<LossyWave<SphericalWave>>(),
            (_, true) => factory.Create<LossyWave<CylindricalWave>>(),
            _ => IsLogarithmic ? factory.Create<LogarithmicWave>() : factory.Create<CylindricalWave>(),
        };

    /// <summary>With the kernel G, or with -G'/r if <paramref name="slope"/> is set.</summary>
    public TResult CreateKernel<TResult>(IKernelFactory<TResult> factory, bool slope) =>
        Create(new KernelOfWave<TResult>(factory, slope));

    private sealed class KernelOfWave<TResult>(IKernelFactory<TResult> factory, bool slope) : IWaveFactory<TResult>
    {
        public TResult Create<TWave>()
            where TWave : struct, IWave => slope ? factory.Create<GreenSlope<TWave>>() : factory.Create<Green<TWave>>();
    }
}
