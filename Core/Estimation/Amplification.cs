using System.Text.Json.Serialization;
using AbemCluster.Hardware;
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
    public static Amplification Of(SolvedSystem solved, Output output, DualSolution dual)
    {
        Complex[] z = solved.System.Coefficients(dual.Nodal);
        var ofDual = DensityModuli.Of(solved.Formulation, z);
        return output.Sizes.Select(OfExcitation).Aggregate(Max);

        Amplification OfExcitation(double size, int excitation)
        {
            var (mesh, length) = (solved.Formulation.Problem.Mesh, ofDual.Length);
            var u = solved.Moduli(solved.Level.Densities[excitation]);

            // A polynomial of higher degree varies over a part of its element. The factor is fitted, on triangles.
            double fineness = mesh.Dimension == 3 ? 1 + (solved.Formulation.Problem.Degree / 2.0) : 1,
                nearby = 0,
                hypersingular = 0,
                ofU = 0,
                ofZ = 0;
            for (int element = 0; element < mesh.ElementCount; element++)
            {
                double area = mesh.Areas[element];
                nearby += area * length * u.Both(element) * ofDual.Both(element);

                // Far blocks hold W's kernel itself, whose modulus sums to 1 / h. Maue's form cancels that exactly.
                hypersingular += area * u.Double[element] * ofDual.Double[element] * fineness / mesh.Size(element);
                (ofU, ofZ) = (ofU + (area * u.Both(element)), ofZ + (area * ofDual.Both(element)));
            }

            // The estimate for the case that u and z lie on different parts of the surface.
            double apart = ofU * ofZ * length / mesh.Area;
            return new(
                Math.Max(nearby + hypersingular, apart) / size,
                ComplexVectors.Norm(z) * ComplexVectors.Norm(solved.System.RightSides[excitation]) / size
            )
            {
                PlaneWaves = OfCompression * Math.Max(nearby, apart) / size,
            };
        }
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
