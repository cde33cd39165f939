using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>
/// One layer's density as a function on a mesh. It needs no <see cref="Basis"/>, which is long work to make.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="shape">The shape functions on each element.</param>
/// <param name="nodeOf">From an element and a shape function to its node.</param>
/// <param name="nodal">The value at each node.</param>
internal sealed class LayerDensity(Mesh mesh, Shape shape, Func<int, int, int> nodeOf, Complex[] nodal)
{
    private readonly ShapeTable table = shape.Table;

    public Complex Value(int element, Point3 barycentric)
    {
        Span<Complex> values = stackalloc Complex[shape.Count];
        for (int function = 0; function < values.Length; function++)
        {
            values[function] = nodal[nodeOf(element, function)];
        }

        return table.Value(values, barycentric);
    }

    /// <summary>The mean over an element's true area.</summary>
    public Complex Mean(int element)
    {
        var (masses, sum, area) = (new ElementMasses(mesh, element, shape), Complex.Zero, 0.0);
        for (int function = 0; function < shape.Count; function++)
        {
            // On a flat element all shape functions have the same mean.
            double mass = mesh.IsCurved ? masses.Of(function) : 1;
            (sum, area) = (sum + ComplexVectors.Times(mass, nodal[nodeOf(element, function)]), area + mass);
        }

        return sum / area;
    }
}
