using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AbemCluster.Hardware;

/// <summary>Between single and double precision. Lengths are whole packets.</summary>
internal static unsafe class Conversion
{
    /// <summary>A register of doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load<T>(T* values)
        where T : unmanaged =>
        typeof(T) == typeof(double) ? Vector.Load((double*)values)
        : Vector<double>.Count == 4 && Avx.IsSupported
            ? Avx.ConvertToVector256Double(Vector128.Load((float*)values)).AsVector()
        : Vector<double>.Count == 2 ? Vector.WidenLower(Vector128.CreateScalar(*(long*)values).AsSingle().AsVector())
        : Gather((float*)values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen<T>(T* values, Span<double> target)
        where T : unmanaged
    {
        foreach (ref var register in ComplexVectors.Vectors(target))
        {
            register = Load(values);
            values += Vector<double>.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Narrow(Span<double> values, float* target)
    {
        var registers = ComplexVectors.Vectors(values);
        for (int i = 0; i < registers.Length; i += 2, target += Vector<float>.Count)
        {
            Vector.Narrow(registers[i], registers[i + 1]).Store(target);
        }
    }

    private static Vector<double> Gather(float* values)
    {
        Span<double> wide = stackalloc double[Vector<double>.Count];
        TensorPrimitives.ConvertTruncating<float, double>(new(values, wide.Length), wide);
        return new(wide);
    }
}
