using System.Numerics.Tensors;
using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>Maue's form of W: the integral of G (curl u(y) . curl v(x) - k^2 n(x).n(y) u(y) v(x)).</summary>
internal sealed class HypersingularForm(Mesh mesh, double wavenumber) : ILocalForm
{
    private VectorColumns normals = new(0);
    private VectorColumns[] curls = [];
    private double[] products = [];

    public void Load(ReadOnlySpan<int> trialElements)
    {
        int count = trialElements.Length;
        if (normals.Capacity < count)
        {
            (normals, curls) = (new(count), [new(count), new(count), new(count)]);
            products = new double[normals.Capacity];
        }

        for (int trial = 0; trial < count; trial++)
        {
            normals.Set(trial, mesh.Normals[trialElements[trial]]);
            for (int corner = 0; corner < 3; corner++)
            {
                curls[corner].Set(trial, mesh.Elements[trialElements[trial]].Curl(corner));
            }
        }
    }

    public void Apply(int testElement, MomentRow row)
    {
        var total = row.Total();
        var factors = products.AsSpan(0, row.Length);
        normals.Dot(-wavenumber * wavenumber * mesh.Normals[testElement], 0, factors);
        row.Multiply(factors);
        for (int i = 0; i < 3; i++)
        {
            Point3 curl = mesh.Elements[testElement].Curl(i);
            for (int j = 0; j < 3; j++)
            {
                var entry = row[i, j];
                curls[j].Dot(curl, 0, factors);
                TensorPrimitives.MultiplyAddEstimate(total.Real, factors, entry.Real, entry.Real);
                TensorPrimitives.MultiplyAddEstimate(total.Imaginary, factors, entry.Imaginary, entry.Imaginary);
            }
        }
    }
}
