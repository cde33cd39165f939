using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Quadrature;

namespace AbemCluster.Operators;

/// <summary>Maue's form of W: the integral of G (curl u(y) . curl v(x) - k^2 n(x).n(y) u(y) v(x)).</summary>
internal sealed class HypersingularForm(Mesh mesh, double wavenumber) : ILocalForm
{
    private VectorColumns normals = new(0);
    private VectorColumns[] curls = [];

    /// <summary>
    /// The curls are constant, so only the second term needs more than the mean of G. It is (k radius)^2 of the first.
    /// </summary>
    public static IntegralSettings Integrals(Mesh mesh, double wavenumber, double tolerance)
    {
        double phase = Math.Abs(wavenumber) * mesh.LargestRadius;
        return new(wavenumber, tolerance, Shape.Affine, Shape.Affine)
        {
            SlopeWeight = Math.Min(1, Math.ScaleB(1, Math.ILogB(Math.Max(phase * phase, 1e-4)) + 1)),
        };
    }

    public void Load(ReadOnlySpan<int> trialElements)
    {
        int count = trialElements.Length;
        if (normals.Capacity < count)
        {
            (normals, curls) = (new(count), [new(count), new(count), new(count)]);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Apply(int testElement, MomentRow row)
    {
        ref readonly var test = ref mesh.Elements[testElement];
        ReadOnlySpan<Point3> testCurls = [test.Curl(0), test.Curl(1), test.Curl(2)];
        Point3 normal = -wavenumber * wavenumber * mesh.Normals[testElement];
        fixed (double* moments = row.Values)
        {
            for (int trial = 0, length = row.Length; trial < length; trial += Vector<double>.Count)
            {
                Vector<double> totalRe = default,
                    totalIm = default,
                    mass = normals.Dot(normal, trial);
                double* entry = moments + trial;
                for (int moment = 0; moment < 9; moment++, entry += 2 * length)
                {
                    totalRe += Vector.Load(entry);
                    totalIm += Vector.Load(entry + length);
                }

                entry = moments + trial;
                foreach (ref readonly var testCurl in testCurls)
                {
                    foreach (var trialCurls in curls)
                    {
                        var stiffness = trialCurls.Dot(testCurl, trial);
                        Vector.MultiplyAddEstimate(stiffness, totalRe, mass * Vector.Load(entry)).Store(entry);
                        Vector
                            .MultiplyAddEstimate(stiffness, totalIm, mass * Vector.Load(entry + length))
                            .Store(entry + length);
                        entry += 2 * length;
                    }
                }
            }
        }
    }
}
