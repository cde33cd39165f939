using AbemCluster.Geometry;

namespace AbemCluster.Spaces;

/// <summary>
/// The factors with which an element's two densities radiate into one fluid; 0 if it does not bound it.
/// </summary>
internal readonly record struct LayerWeights(double Single, double Double)
{
    public static LayerWeights One => new(1, 1);

    public double Of(Layer layer) => layer == Layer.Single ? Single : Double;
}

/// <summary>
/// A basis as one fluid sees it: on the elements that bound that fluid, and on their mirror images. With Z the map from
/// the basis to this one, and n reflections, an operator A here is Z^T A Z / n there. By symmetry, that needs only the
/// rows of A in front of the planes, and those lead this basis.
/// </summary>
internal sealed class BoundaryBasis
{
    /// <summary>
    /// For each unknown here: the one that it copies, its entry of Z, and its weight on the way back.
    /// </summary>
    private readonly (int Unknown, double Factor, double Back)[] links;

    /// <param name="basis">The basis on the whole mesh.</param>
    /// <param name="weights">Those of each of its elements.</param>
    /// <param name="withTouching">
    /// Whether all cells under the leading functions lead, and not only the originals.
    /// </param>
    public BoundaryBasis(Basis basis, Func<int, LayerWeights> weights, bool withTouching)
    {
        var mesh = (Original = basis).Mesh;
        Elements = new(
            mesh,
            [.. Enumerable.Range(0, mesh.ElementCount).Where(one => weights(one) != default)],
            mesh.Mirrors
        );
        Basis = basis.On(Elements.ForSums(withTouching), element => Elements.Origins[element].Element);
        links = new (int, double, double)[Basis.Count];
        Array.Fill(links, (Space.NoUnknown, 0, 0));
        foreach (var (own, copy) in basis.Parts.Zip(Basis.Parts))
        {
            Link(own, copy, weights);
        }

        var (copies, inFront) = (new int[basis.Count], new int[basis.Count]);
        foreach (var (unknown, _, back) in links.Where(link => link.Unknown != Space.NoUnknown))
        {
            (copies[unknown], inFront[unknown]) = (copies[unknown] + 1, inFront[unknown] + (back != 0 ? 1 : 0));
        }

        foreach (ref var link in links.AsSpan())
        {
            link.Back *=
                link.Back == 0
                    ? 0
                    : (double)copies[link.Unknown] / (inFront[link.Unknown] * mesh.Mirrors.Images.Length);
        }
    }

    public MirroredMesh Elements { get; }

    public Basis Original { get; }

    public Basis Basis { get; }

    /// <summary>A bound on how much Z and the way back together enlarge the sums of a product.</summary>
    public double Gain =>
        Elements.Mirrors.Images.Length * Math.Pow(links.Select(link => Math.Abs(link.Factor)).Append(1).Max(), 2);

    /// <summary>Z x.</summary>
    public Complex[] Copy(Complex[] coefficients) =>
        Array.ConvertAll(links, link =>
            link.Unknown == Space.NoUnknown ? default : link.Factor * coefficients[link.Unknown]
        );

    /// <summary>
    /// The unknown that one of this basis copies, its entry of Z, and the weight of its row, which is 0 behind the
    /// planes.
    /// </summary>
    public (int Unknown, double Factor, double Back) LinkOf(int copy) => links[copy];

    private void Link(Space own, Space copy, Func<int, LayerWeights> weights)
    {
        foreach (var (element, (original, image)) in Elements.Origins.Index())
        {
            double factor = weights(original).Of(own.Layer) * Elements.Factor(element, own.Layer);
            for (int function = 0; function < own.Shape.Count; function++)
            {
                int same = Elements.FunctionOfOriginal(element, own.Shape, function),
                    from = own.Unknown(original, same),
                    to = copy.Unknown(element, function);
                if (from == Space.NoUnknown || to == Space.NoUnknown || links[to].Back != 0)
                {
                    continue;
                }

                // W needs a test function whole, so the images of a node in a plane count with it.
                bool isInFront =
                    image == 0
                    || (
                        own.Layer == Layer.Double
                        && (image & ~Elements.Mirrors.Holding(own.Mesh, original, own.Table.Nodes[same])) == 0
                    );
                double entry = factor * own.Scales[from] / copy.Scales[to];
                links[to] = (from, entry, isInFront ? entry : 0);
            }
        }
    }
}
