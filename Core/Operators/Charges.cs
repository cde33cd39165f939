using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>
/// Some values per element, each times the element's area, in spatial order: what moments are summed against.
/// </summary>
internal sealed class Charges
{
    private readonly double[][] columns;

    public Charges(Mesh mesh, int count, Func<int, int, Complex> valueOnElement)
    {
        columns = new double[count][];
        for (int column = 0; column < count; column++)
        {
            columns[column] = new double[2 * Lanes.RoundUp(mesh.ElementCount)];
            Complex[] values =
            [
                .. mesh.ElementsInSpatialOrder.Select(element => mesh.Areas[element] * valueOnElement(element, column)),
            ];
            ComplexVectors.Split(values, new(columns[column]));
        }
    }

    /// <summary>A column per shape function.</summary>
    public static Charges Of(Space space, Complex[] nodal) =>
        new(space.Mesh, space.Shape.Count, (element, function) => nodal[space.Node(element, function)]);

    /// <summary>The sum of one column times moments that begin with the element at <paramref name="start"/>.</summary>
    public Complex Sum(int column, SplitSpan moments, int start) =>
        ComplexVectors.Dot(moments, new SplitSpan(columns[column]).Slice(start, moments.Real.Length));

    /// <summary>The potential of the density, averaged against one test function.</summary>
    public Complex Potential(MomentRow row, int testFunction, int start)
    {
        Complex sum = 0;
        for (int function = 0; function < columns.Length; function++)
        {
            sum += Sum(function, row[testFunction, function], start);
        }

        return sum;
    }
}
