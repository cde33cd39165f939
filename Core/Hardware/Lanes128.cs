using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>Arm Neon or SSE. It only forwards, since .NET keeps its own width-generic interface internal.</summary>
internal readonly unsafe struct Lanes128<T>(Vector128<T> lanes) : ILanes<Lanes128<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector128<T> v = lanes;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator +(Lanes128<T> a, Lanes128<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> a, Lanes128<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator *(Lanes128<T> a, Lanes128<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator /(Lanes128<T> a, Lanes128<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Broadcast(T value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Constant(double value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.Create((float)value).As<float, T>()
                : Vector128.Create(value).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128<T> value, T* target) => value.v.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> a, Lanes128<T> b, Lanes128<T> c) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.MultiplyAddEstimate(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
                : Vector128.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Sqrt(Lanes128<T> value) => new(Vector128.Sqrt(value.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Log(Lanes128<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.Log(value.v.AsSingle()).As<float, T>()
                : Vector128.Log(value.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Exp(Lanes128<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.Exp(value.v.AsSingle()).As<float, T>()
                : Vector128.Exp(value.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static bool AnyBelow(Lanes128<T> value, Lanes128<T> limit) => Vector128.LessThanAny(value.v, limit.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> IfBelow(Lanes128<T> value, Lanes128<T> limit, Lanes128<T> below, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(value.v, limit.v), below.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Max(Lanes128<T> a, Lanes128<T> b) => new(Vector128.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> NegateWhereOdd(Lanes128<T> value, Lanes128<T> parity) =>
        new(value.v ^ (parity.v << ((8 * sizeof(T)) - 1)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Pack(Lanes128<T> high, Lanes128<T> low)
    {
        var fraction = Vector128.ConvertToInt32Native(Vector128.Round(low.v.AsSingle())) & Vector128.Create(0xFFFF);
        var whole = Vector128.Round(high.v.AsSingle() - (Vector128.ConvertToSingle(fraction) * (1f / 65536)));
        return new(((Vector128.ConvertToInt32Native(whole) << 16) | fraction).As<int, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static void Unpack(Lanes128<T> packed, out Lanes128<T> high, out Lanes128<T> low)
    {
        high = new(Vector128.ConvertToSingle(packed.v.AsInt32()).As<float, T>());
        low = new(Vector128.ConvertToSingle(packed.v.AsInt32() << 16).As<float, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Lanes128<T> value) => Vector128.Sum(value.v);
}
