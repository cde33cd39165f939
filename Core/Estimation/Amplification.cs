using System.Text.Json.Serialization;
using AbemCluster.Summation;

namespace AbemCluster.Estimation;

/// <summary>
/// The relative error in an output, over the inner tolerance that causes it. With the solution u and the dual solution
/// z, an error dA in the matrix changes the output by z.dA u, and a residual r by z.r. Both are estimated from the
/// moduli of z and u, as if no errors cancelled.
/// </summary>
/// <param name="Matrix">The amplification of the relative error in the matrix's blocks.</param>
/// <param name="Gmres">The amplification of GMRES's relative residual.</param>
internal sealed record Amplification(double Matrix, double Gmres)
{
    /// <summary>
    /// The largest fractions of their tolerances by which quadrature and compression err in phase with u and z. Both
    /// are fitted. Quadrature's is smaller, since its tolerance holds for the worst pair of elements.
    /// </summary>
    private const double OfQuadrature = 0.02,
        OfCompression = 0.3;

    /// <summary>
    /// The amplification of a plane-wave sum's tolerance. Two meshes share that sum's error, so comparing them cannot
    /// show it, and no measurement scales this.
    /// </summary>
    public double PlaneWaves { get; init; }

    [JsonIgnore]
    public double Quadrature => OfQuadrature * Matrix;

    [JsonIgnore]
    public double Compression => OfCompression * Matrix;

    /// <summary>The amplification for one output, taking the worst excitation.</summary>
    public static async Task<Amplification> OfAsync(SolvedSystem solved, Output output, DualSolution dual)
    {
        Complex[] z = solved.System.Coefficients(dual.Nodal);
        var (mesh, ofDual) = (solved.Formulation.Problem.Mesh, DensityModuli.Of(solved.Formulation, z));
        double[] norms = await solved.Space.NormsAsync([z, .. solved.System.RightSides]);

        // A polynomial of higher degree varies over a part of its element. The factor is fitted, on triangles.
        double fineness = mesh.Dimension == 3 ? 1 + (solved.Formulation.Problem.Degree / 2.0) : 1;
        List<Amplification> each = [];
        foreach (var (excitation, size) in output.Sizes.Index())
        {
            var u = solved.Moduli(solved.Level.Densities[excitation]);
            double[] sums = await solved.Patch.Mesh.SumAsync(4, (element, terms) =>
            {
                double area = mesh.Areas[element];
                terms[0] += area * ofDual.Length * u.Both(element) * ofDual.Both(element);

                // Far blocks hold W's kernel itself, whose modulus sums to 1 / h. Maue's form cancels that exactly.
                terms[1] += area * u.Double[element] * ofDual.Double[element] * fineness / mesh.Size(element);
                terms[2] += area * u.Both(element);
                terms[3] += area * ofDual.Both(element);
            });

            // The last is the estimate for the case that u and z lie on different parts of the surface.
            var (nearby, hypersingular, apart) = (
                sums[0],
                sums[1],
                sums[2] * sums[3] * ofDual.Length / mesh.Scene.Area
            );
            each.Add(
                new(Math.Max(nearby + hypersingular, apart) / size, norms[0] * norms[1 + excitation] / size)
                {
                    PlaneWaves = OfCompression * Math.Max(nearby, apart) / size,
                }
            );
        }

        return each.Aggregate(Max);
    }

    public static Amplification Max(Amplification a, Amplification b) =>
        new(Math.Max(a.Matrix, b.Matrix), Math.Max(a.Gmres, b.Gmres))
        {
            PlaneWaves = Math.Max(a.PlaneWaves, b.PlaneWaves),
        };

    public Amplification Times(double factor) => this with { Matrix = factor * Matrix, Gmres = factor * Gmres };

    /// <summary>The relative error in the output that a matrix of this accuracy and GMRES's residual cause.</summary>
    public double Error(Accuracy accuracy, double residual) =>
        (Quadrature * accuracy.Quadrature) + (Compression * accuracy.Compression ?? 0) + (Gmres * residual);

    /// <summary>The part of that error which is due to a plane-wave sum.</summary>
    public double PlaneWaveError(Accuracy accuracy) =>
        accuracy is { Multipole: true, Compression: { } tolerance } ? PlaneWaves * tolerance : 0;
}
