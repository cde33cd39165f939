namespace AbemCluster.Equations;

/// <summary>
/// Integral operators applied to functions that no solution changes, such as the known layer of a direct equation. Both
/// solving and estimating need them.
/// </summary>
/// <param name="formulation">The equation.</param>
/// <param name="means">For each function, its means against the tests of each element in spatial order.</param>
internal sealed class KnownData(Formulation formulation, params Complex[][] means)
{
    private readonly int count = formulation.Tests.Count;
    private readonly int[] placeOfElement =
        means.Length == 0 ? [] : Indexing.Inverse(formulation.Problem.Mesh.ElementsInSpatialOrder);

    public bool Exist => means.Length > 0;

    public ReadOnlySpan<Complex> On(int element, int function) =>
        means[function].AsSpan(placeOfElement[element] * count, count);
}
