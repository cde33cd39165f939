using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>AVX2. It only forwards, since .NET keeps its own width-generic interface internal.</summary>
internal readonly unsafe struct Lanes256<T>(Vector256<T> lanes) : ILanes<Lanes256<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector256<T> v = lanes;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator +(Lanes256<T> a, Lanes256<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator -(Lanes256<T> a, Lanes256<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator *(Lanes256<T> a, Lanes256<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator /(Lanes256<T> a, Lanes256<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Broadcast(T value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Constant(double value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.Create((float)value).As<float, T>()
                : Vector256.Create(value).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256<T> value, T* target) => value.v.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> a, Lanes256<T> b, Lanes256<T> c) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.MultiplyAddEstimate(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
                : Vector256.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Sqrt(Lanes256<T> value) => new(Vector256.Sqrt(value.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Log(Lanes256<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.Log(value.v.AsSingle()).As<float, T>()
                : Vector256.Log(value.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Exp(Lanes256<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.Exp(value.v.AsSingle()).As<float, T>()
                : Vector256.Exp(value.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static bool AnyBelow(Lanes256<T> value, Lanes256<T> limit) => Vector256.LessThanAny(value.v, limit.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> IfBelow(Lanes256<T> value, Lanes256<T> limit, Lanes256<T> below, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(value.v, limit.v), below.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Max(Lanes256<T> a, Lanes256<T> b) => new(Vector256.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> NegateWhereOdd(Lanes256<T> value, Lanes256<T> parity) =>
        new(value.v ^ (parity.v << ((8 * sizeof(T)) - 1)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Pack(Lanes256<T> high, Lanes256<T> low)
    {
        var fraction = Vector256.ConvertToInt32Native(Vector256.Round(low.v.AsSingle())) & Vector256.Create(0xFFFF);
        var whole = Vector256.Round(high.v.AsSingle() - (Vector256.ConvertToSingle(fraction) * (1f / 65536)));
        return new(((Vector256.ConvertToInt32Native(whole) << 16) | fraction).As<int, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static void Unpack(Lanes256<T> packed, out Lanes256<T> high, out Lanes256<T> low)
    {
        high = new(Vector256.ConvertToSingle(packed.v.AsInt32()).As<float, T>());
        low = new(Vector256.ConvertToSingle(packed.v.AsInt32() << 16).As<float, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Lanes256<T> value) => Vector128.Sum(value.v.GetLower() + value.v.GetUpper());
}
