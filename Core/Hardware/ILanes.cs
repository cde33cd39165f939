using System.Numerics;

namespace AbemCluster.Hardware;

/// <summary>
/// A SIMD register of <typeparamref name="T"/>. Loops are written once against this interface, and the JIT compiles
/// them for each width and precision with no call left inside.
/// </summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf Broadcast(T value);

    /// <summary>A literal in every lane, rounded to <typeparamref name="T"/>.</summary>
    static abstract TSelf Constant(double value);

    static abstract TSelf Load(T* source);

    static abstract void Store(TSelf value, T* target);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Log(TSelf value);

    static abstract TSelf Exp(TSelf value);

    static abstract bool AnyBelow(TSelf value, TSelf limit);

    /// <summary>In each lane, value &lt; limit ? below : otherwise.</summary>
    static abstract TSelf IfBelow(TSelf value, TSelf limit, TSelf below, TSelf otherwise);

    /// <summary>What it makes of NaN depends on the processor.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>
    /// Negates the lanes of <paramref name="value"/> where the last bit of <paramref name="parity"/> is set.
    /// </summary>
    static abstract TSelf NegateWhereOdd(TSelf value, TSelf parity);

    /// <summary>
    /// In single precision: rounds two numbers below 2^15 to whole ones, which share each lane's bits.
    /// </summary>
    static abstract TSelf Pack(TSelf high, TSelf low);

    /// <summary>The two numbers times 2^16. The high one keeps the low one's bits as its fraction.</summary>
    static abstract void Unpack(TSelf packed, out TSelf high, out TSelf low);

    static abstract T Sum(TSelf value);
}
