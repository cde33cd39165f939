using AbemCluster.Adaptivity;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

internal static class MatrixChoice
{
    /// <summary>
    /// The number of polynomials, over all elements, from which a compressed level is faster than a dense one.
    /// </summary>
    private const int FewestToCompress = 1000;

    public static MatrixForm For(MatrixForm form, ScatteringProblem problem, double elements) =>
        form != MatrixForm.Auto ? form
        : elements * problem.PolynomialsPerElement >= FewestToCompress ? MatrixForm.Compressed
        : MatrixForm.Dense;
}
