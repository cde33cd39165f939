using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>Point sources and surface drives that act together, as one excitation.</summary>
internal sealed class LoadCase(string name, IncidentField[] terms) : IncidentField
{
    public string Name => name;

    internal override IncidentField[] Terms => terms;

    public override Complex Value(Point3 point, double wavenumber) => ValueAt(point, wavenumber);

    internal override (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along, Complex wavenumber)
    {
        Complex value = 0,
            derivative = 0;
        foreach (var term in terms)
        {
            var own = term.Traces(point, along, wavenumber);
            (value, derivative) = (value + own.Value, derivative + own.Derivative);
        }

        return (value, derivative);
    }

    internal override double Amplitude(Mesh mesh, double wavenumber) =>
        terms.Max(term => term.Amplitude(mesh, wavenumber));
}
