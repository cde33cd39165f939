using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>AVX-512. It only forwards, since .NET keeps its own width-generic interface internal.</summary>
internal readonly unsafe struct Lanes512<T>(Vector512<T> lanes) : ILanes<Lanes512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector512<T> v = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator *(Lanes512<T> a, Lanes512<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator /(Lanes512<T> a, Lanes512<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Broadcast(T value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Constant(double value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.Create((float)value).As<float, T>()
                : Vector512.Create(value).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes512<T> value, T* target) => value.v.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> a, Lanes512<T> b, Lanes512<T> c) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.MultiplyAddEstimate(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
                : Vector512.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Sqrt(Lanes512<T> value) => new(Vector512.Sqrt(value.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Log(Lanes512<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.Log(value.v.AsSingle()).As<float, T>()
                : Vector512.Log(value.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Exp(Lanes512<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.Exp(value.v.AsSingle()).As<float, T>()
                : Vector512.Exp(value.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static bool AnyBelow(Lanes512<T> value, Lanes512<T> limit) => Vector512.LessThanAny(value.v, limit.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> IfBelow(Lanes512<T> value, Lanes512<T> limit, Lanes512<T> below, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(value.v, limit.v), below.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Max(Lanes512<T> a, Lanes512<T> b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> NegateWhereOdd(Lanes512<T> value, Lanes512<T> parity) =>
        new(value.v ^ (parity.v << ((8 * sizeof(T)) - 1)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Pack(Lanes512<T> high, Lanes512<T> low)
    {
        var fraction = Vector512.ConvertToInt32Native(Vector512.Round(low.v.AsSingle())) & Vector512.Create(0xFFFF);
        var whole = Vector512.Round(high.v.AsSingle() - (Vector512.ConvertToSingle(fraction) * (1f / 65536)));
        return new(((Vector512.ConvertToInt32Native(whole) << 16) | fraction).As<int, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static void Unpack(Lanes512<T> packed, out Lanes512<T> high, out Lanes512<T> low)
    {
        high = new(Vector512.ConvertToSingle(packed.v.AsInt32()).As<float, T>());
        low = new(Vector512.ConvertToSingle(packed.v.AsInt32() << 16).As<float, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Lanes512<T> value) => Lanes256<T>.Sum(new(value.v.GetLower() + value.v.GetUpper()));
}
