using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration.General;

/// <summary>Where each register of one of the <see cref="LanePoints{TLanes, T}"/> lies in it.</summary>
internal static class PointField
{
    /// <summary>The second and third barycentric coordinate, and the weight.</summary>
    public const int U = 0,
        V = 1,
        Weight = 2;

    /// <summary>See <see cref="PairKernel"/>. Vectors take three registers, and the two curls six.</summary>
    public const int Position = 3,
        Jacobian = 6,
        Normal = 7,
        Curls = 10;

    /// <summary>The shape functions, and then those of one degree less.</summary>
    public const int Functions = 16;
}

/// <summary>
/// Quadrature points with their geometry and shape functions. Each lane has its own nodes, and may lie on its own
/// element. Set the elements and the nodes, and then call <see cref="Map"/>.
/// </summary>
/// <param name="shape">The shape functions.</param>
/// <param name="map">The element map.</param>
/// <param name="tolerance">That of the elements' <see cref="LocalPolynomials"/>.</param>
internal sealed unsafe class LanePoints<TLanes, T>(Shape shape, ElementMap map, double tolerance)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LaneElements<TLanes, T> elements = new(map, tolerance);

    private readonly (int A, int B, int C, T Factor)[] functions =
    [
        .. from one in shape.Degree > 0 ? new[] { shape, shape.Lower } : [shape]
        from powers in one.Table.Powers
        select (powers[0], powers[1], powers[2], T.CreateTruncating(Multinomial(powers))),
    ];

    private AlignedBuffer<T> values = new(0);

    public LaneElements<TLanes, T> Elements => elements;

    public int Count { get; private set; }

    /// <summary>The values from one point to the next.</summary>
    public nint Stride => (PointField.Functions + functions.Length) * TLanes.Count;

    public T* First => values.Start;

    /// <summary>The first point's functions of the shape, or of the one below it.</summary>
    public T* Functions(Shape wanted) =>
        First + ((PointField.Functions + (wanted == shape ? 0 : shape.Count)) * TLanes.Count);

    /// <summary>Makes room for points, whose nodes and weights the caller sets.</summary>
    public void Resize(int count)
    {
        Count = count;
        values = values.Span.Length < count * Stride ? new((int)(2 * count * Stride)) : values;
    }

    /// <summary>Places a rule on the whole element of each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Rule rule)
    {
        Resize(rule.Points.Length);
        T* point = First;
        foreach (ref readonly var node in rule.Points.AsSpan())
        {
            Set(point, PointField.U, TLanes.Constant(node.Node.Y));
            Set(point, PointField.V, TLanes.Constant(node.Node.Z));
            Set(point, PointField.Weight, TLanes.Constant(node.Weight));
            point += Stride;
        }

        Map();
    }

    /// <summary>Places a rule on a cell in each lane.</summary>
    /// <param name="rule">The rule.</param>
    /// <param name="cells">Seven registers: u and v of a corner, of the way to each other corner, and a weight.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Rule rule, T* cells)
    {
        Resize(rule.Points.Length);
        T* point = First;
        foreach (ref readonly var node in rule.Points.AsSpan())
        {
            TLanes second = TLanes.Constant(node.Node.Y),
                third = TLanes.Constant(node.Node.Z);
            for (int axis = 0; axis < 2; axis++)
            {
                var along = TLanes.MultiplyAdd(second, Get(cells, 2 + axis), Get(cells, axis));
                Set(point, PointField.U + axis, TLanes.MultiplyAdd(third, Get(cells, 4 + axis), along));
            }

            Set(point, PointField.Weight, TLanes.Constant(node.Weight) * Get(cells, 6));
            point += Stride;
        }

        Map();
    }

    /// <summary>Fills in the geometry and the shape functions at the nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Map()
    {
        var powers = stackalloc byte[3 * (shape.Degree + 1) * TLanes.Count * sizeof(T)];
        nint stride = Stride;
        for (T* point = First, end = point + (Count * stride); point < end; point += stride)
        {
            elements.Map(point);
            SetFunctions(point, (T*)powers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Get(T* point, int field) => TLanes.Load(point + (field * TLanes.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(T* point, int field, TLanes value) => TLanes.Store(value, point + (field * TLanes.Count));

    private static double Multinomial(int[] powers) =>
        MathNet.Numerics.SpecialFunctions.Multinomial(powers.Sum(), powers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetFunctions(T* point, T* powers)
    {
        TLanes one = TLanes.Constant(1),
            u = Get(point, PointField.U),
            v = Get(point, PointField.V),
            w = one - u - v,
            ofW = one,
            ofU = one,
            ofV = one;
        for (int power = 0; power <= shape.Degree; power++, ofW *= w, ofU *= u, ofV *= v)
        {
            Set(powers, 3 * power, ofW);
            Set(powers, (3 * power) + 1, ofU);
            Set(powers, (3 * power) + 2, ofV);
        }

        int field = PointField.Functions;
        foreach (ref readonly var function in functions.AsSpan())
        {
            TLanes first = TLanes.Broadcast(function.Factor) * Get(powers, 3 * function.A),
                rest = Get(powers, (3 * function.B) + 1) * Get(powers, (3 * function.C) + 2);
            Set(point, field++, first * rest);
        }
    }
}
