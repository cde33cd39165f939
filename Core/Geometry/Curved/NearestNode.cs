using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>
/// Finds the node of a curved element that is nearest to a point, by the Gauss-Newton method. Each step aims at the
/// nearest point of the tangent simplex, so it stays on the element. The secant rule corrects its length for curvature.
/// </summary>
internal static class NearestNode
{
    private const int MostSteps = 40,
        MostCuts = 10;

    /// <summary>The rounding of a position, relative to its coordinates.</summary>
    private const double Rounding = 1e-15;

    /// <summary>A step has the right length if it leaves at most this part of the distance's slope.</summary>
    private const double SlopeLeft = 0.1;

    private static readonly Point3[][] Starts = [ElementPolynomial.Lattice(1, 3), ElementPolynomial.Lattice(2, 3)];

    /// <inheritdoc cref="ElementMap.Nearest"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Point3 Node, double Distance) Of(ElementMap map, in Simplex element, Point3 point, double precision)
    {
        Point3 start = OnTangent(
            element.Dimension,
            Point3.Axis(0),
            (element.A - point, element.B - element.A, element.C - element.A)
        );
        if (map.Keeps(element))
        {
            return (start, element.From(point, start).Length);
        }

        // Beyond the centre of curvature the distance has several minima, and the least is near a corner.
        var best = Descend(map, element, point, start, precision);
        for (int corner = 0; corner <= element.Dimension; corner++)
        {
            if (best.Node[corner] < 1 && (element[corner] - point).Length < best.Distance)
            {
                best = Descend(map, element, point, Point3.Axis(corner), precision);
            }
        }

        // An element that wraps round a thin rim can pass a point twice.
        foreach (var node in element.Radius > 2 * map.SmoothLength(element) ? Starts[element.Dimension - 1] : [])
        {
            var other = Descend(map, element, point, node, precision);
            best = other.Distance < best.Distance ? other : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Point3 Node, double Distance) Descend(
        ElementMap map,
        in Simplex element,
        Point3 point,
        Point3 node,
        double precision
    )
    {
        double rounding = Rounding * (point.Length + element.Radius);
        var here = map.Tangents(element, node, point);
        for (int count = 0; count < MostSteps; count++)
        {
            Point3 aim = OnTangent(element.Dimension, node, here),
                step = aim - node,
                way = Along(here, step);
            double slope = here.Position.Dot(way);
            if (way.Length <= (precision * here.Position.Length) + rounding || !(slope < 0))
            {
                break;
            }

            var there = map.Tangents(element, aim, point);
            double left = there.Position.Dot(Along(there, step)) / slope;
            if (Math.Abs(left) > SlopeLeft)
            {
                aim = Advance(node, step, left < 1 ? 1 / (1 - left) : 2);
                there = map.Tangents(element, aim, point);
            }

            for (int cut = 0; cut < MostCuts && there.Position.Length > here.Position.Length + rounding; cut++)
            {
                aim = 0.5 * (node + aim);
                there = map.Tangents(element, aim, point);
            }

            (node, here) = (aim, there);
        }

        return (node, here.Position.Length);
    }

    /// <summary>The node of a tangent simplex, which touches at a given node, that is nearest to the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Point3 OnTangent(int dimension, Point3 node, in (Point3 Position, Point3 AB, Point3 AC) tangent)
    {
        if (dimension == 0)
        {
            return node;
        }

        Point3 normal = tangent.AB.Cross(tangent.AC);
        if (dimension == 2)
        {
            Point3 turned = 1 / normal.Dot(normal) * tangent.Position.Cross(normal);
            double u = node.Y + turned.Dot(tangent.AC),
                v = node.Z - turned.Dot(tangent.AB);
            if (u >= 0 && v >= 0 && u + v <= 1)
            {
                return new(Math.Max(0, 1 - u - v), u, v);
            }
        }

        var (best, least) = (node, double.PositiveInfinity);
        for (int side = 0; side < (dimension == 2 ? 3 : 1); side++)
        {
            Point3 from = Point3.Axis(side),
                toNext = Point3.Axis((side + 1) % 3) - from,
                start = tangent.Position + Along(tangent, from - node),
                way = Along(tangent, toNext);
            double part = double.ClampNative(-start.Dot(way) / way.Dot(way), 0, 1);
            Point3 gap = start + (part * way);
            if (gap.Dot(gap) < least)
            {
                (best, least) = (from + (part * toNext), gap.Dot(gap));
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point3 Along(in (Point3 Position, Point3 AB, Point3 AC) tangent, Point3 step) =>
        (step.Y * tangent.AB) + (step.Z * tangent.AC);

    /// <summary>Takes a multiple of a step, or as much of it as stays on the element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point3 Advance(Point3 node, Point3 step, double multiple)
    {
        for (int corner = 0; corner < 3; corner++)
        {
            multiple = step[corner] < 0 ? Math.Min(multiple, -node[corner] / step[corner]) : multiple;
        }

        Point3 end = node + (multiple * step);
        return new(Math.Max(0, end.X), Math.Max(0, end.Y), Math.Max(0, end.Z));
    }
}
