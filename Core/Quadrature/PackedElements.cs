using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Quadrature;

/// <summary>
/// A list of elements, laid out in packets for <see cref="PacketLoop{TKernel, TLanes, T}"/>. Positions are relative to
/// each packet's centre, so single precision loses nothing on a small element far from the origin.
/// </summary>
internal sealed class PackedElements<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int ValuesPerPacket = 9 * Lanes.Packet;

    /// <summary>The elements; the last is repeated to fill its packet.</summary>
    public Simplex[] Elements { get; private set; } = [];

    public AlignedBuffer<T> Triangles { get; private set; } = new(0);

    public PacketBounds[] Bounds { get; private set; } = [];

    public void Load(Mesh mesh, ReadOnlySpan<int> elements)
    {
        int length = Lanes.RoundUp(elements.Length),
            packets = length / Lanes.Packet;
        if (Elements.Length < length)
        {
            (Elements, Triangles, Bounds) = (
                new Simplex[length],
                new(packets * ValuesPerPacket),
                new PacketBounds[packets]
            );
        }

        for (int i = 0; i < length; i++)
        {
            Elements[i] = mesh.Elements[elements[Math.Min(i, elements.Length - 1)]];
        }

        for (int packet = 0; packet < packets; packet++)
        {
            Bounds[packet] = Pack(
                Elements.AsSpan(packet * Lanes.Packet, Lanes.Packet),
                Triangles.Span[(packet * ValuesPerPacket)..]
            );
        }
    }

    private static PacketBounds Pack(ReadOnlySpan<Simplex> packet, Span<T> values)
    {
        Point3 centre = default;
        foreach (ref readonly var element in packet)
        {
            centre += 1.0 / packet.Length * element.Centroid;
        }

        double reach = 0,
            largest = 0;
        for (int lane = 0; lane < packet.Length; lane++)
        {
            ref readonly var element = ref packet[lane];
            reach = Math.Max(reach, (element.Centroid - centre).Length);
            largest = Math.Max(largest, element.Radius);
            for (int axis = 0; axis < 3; axis++)
            {
                values[(axis * Lanes.Packet) + lane] = T.CreateTruncating(element.A[axis] - centre[axis]);
                values[((3 + axis) * Lanes.Packet) + lane] = T.CreateTruncating(element.B[axis] - element.A[axis]);
                values[((6 + axis) * Lanes.Packet) + lane] = T.CreateTruncating(element.C[axis] - element.A[axis]);
            }
        }

        return new(centre, reach, largest);
    }
}

/// <summary>A packet's centroids lie within Reach of Centre, and its elements' radii are at most Radius.</summary>
internal readonly record struct PacketBounds(Point3 Centre, double Reach, double Radius);
