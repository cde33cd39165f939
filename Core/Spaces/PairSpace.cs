using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>
/// The densities of a double and a single layer together, with their unknowns mixed in one spatial order. The nodal
/// values of the double layer come first.
/// </summary>
internal sealed class PairSpace : Basis
{
    private readonly Places places;

    /// <param name="mesh">The mesh.</param>
    /// <param name="degree">That of the single layer; the double layer has one more.</param>
    /// <param name="hasDouble">Whether an element carries a double layer.</param>
    /// <param name="hasSingle">Whether it carries a single layer.</param>
    public PairSpace(Mesh mesh, int degree, Func<int, bool> hasDouble, Func<int, bool> hasSingle)
        : this(mesh, Places.Of(mesh, new(mesh.Dimension - 1, degree), hasDouble, hasSingle)) { }

    private PairSpace(Mesh mesh, Places places)
        : base(mesh, places.Order)
    {
        this.places = places;
        (Dipoles, Monopoles) = (DipolesAt(_ => true), MonopolesOn(_ => true));
        Scales = [.. Dipoles.Scales.Zip(Monopoles.Scales, Math.Max)];
    }

    /// <summary>The continuous densities of the double layer.</summary>
    public Space Dipoles { get; }

    /// <summary>The discontinuous densities of the single layer.</summary>
    public Space Monopoles { get; }

    public override Space[] Parts => [Dipoles, Monopoles];

    public override int NodeCount => Dipoles.NodeCount + Monopoles.NodeCount;

    public override int BlockSize => LargestBlock;

    /// <summary>A block integrates all elements under its functions, so a leaf of few would be mostly border.</summary>
    public override int LeafSize => Monopoles.Shape.Count == 1 ? 48 : Math.Max(64, 11 * Monopoles.Shape.Count);

    /// <summary>Those of the <see cref="Dipoles"/> that vanish outside a part of the surface.</summary>
    public Space DipolesOn(Func<int, bool> part)
    {
        HashSet<int> within = [.. ContinuousSpace.NodesWithin(Mesh, Dipoles.Shape, part).Select(free => free.Node)];
        return DipolesAt(within.Contains);
    }

    /// <summary>The same of the <see cref="Monopoles"/>.</summary>
    public Space MonopolesOn(Func<int, bool> part) =>
        new DiscontinuousSpace(
            Mesh,
            places.Shape,
            (
                [
                    .. places.OfDipoles.Select(_ => Space.NoNode),
                    .. Kept(places.OfMonopoles, node => part(node / places.Shape.Count)),
                ],
                Order
            )
        );

    public (Complex[] Dipoles, Complex[] Monopoles) Split(Complex[] nodal) =>
        (nodal[..Dipoles.NodeCount], nodal[Dipoles.NodeCount..]);

    /// <summary>Both densities on an element, in the shape functions of the dipoles.</summary>
    public void Read(Complex[] nodal, int element, Span<Complex> dipoles, Span<Complex> monopoles)
    {
        Dipoles.Read(nodal, element, dipoles);
        ShapeTable.Multiply(
            Monopoles.Table.Raising,
            nodal.AsSpan(Dipoles.NodeCount + Monopoles.Node(element, 0), Monopoles.Shape.Count),
            monopoles
        );
    }

    public override Basis On(Mesh mesh, Func<int, int> original) =>
        new PairSpace(
            mesh,
            Monopoles.Shape.Degree,
            element => Dipoles.Covers(original(element)),
            element => Monopoles.Covers(original(element))
        );

    public override int[] Support(params ReadOnlySpan<Range> unknowns) =>
        Indexing.Union(Dipoles.Support(unknowns), Monopoles.Support(unknowns));

    public override Complex[] ToCoefficients(Complex[] nodal)
    {
        var (dipoles, monopoles) = Split(nodal);
        return ComplexVectors.Sum([Dipoles.ToCoefficients(dipoles), Monopoles.ToCoefficients(monopoles)]);
    }

    public override Complex[] ToNodal(Complex[] coefficients) =>
        [.. Dipoles.ToNodal(coefficients), .. Monopoles.ToNodal(coefficients)];

    public override SparseRows Prolongation(Refinement refinement)
    {
        SparseRows both = Dipoles.Prolongation(refinement),
            second = Monopoles.Prolongation(refinement);
        for (int row = 0; row < second.Count; row++)
        {
            both.Add(
                Array.ConvertAll(second[row].ToArray(), entry =>
                    entry with
                    {
                        Column = entry.Column + Dipoles.NodeCount,
                    }
                )
            );
        }

        return both;
    }

    private static IEnumerable<int> Kept(int[] nodes, Func<int, bool> keeps) =>
        nodes.Select(node => keeps(node) ? node : Space.NoNode);

    private ContinuousSpace DipolesAt(Func<int, bool> keeps) =>
        new(
            Mesh,
            places.Shape.Higher,
            ([.. Kept(places.OfDipoles, keeps), .. places.OfMonopoles.Select(_ => Space.NoNode)], Order)
        );

    /// <summary>The free nodes of each part, and the order of all, those of the dipoles listed first.</summary>
    private sealed record Places(Shape Shape, int[] OfDipoles, int[] OfMonopoles, SpatialOrder Order)
    {
        public static Places Of(Mesh mesh, Shape shape, Func<int, bool> hasDouble, Func<int, bool> hasSingle)
        {
            var dipoles = ContinuousSpace.NodesWithin(mesh, shape.Higher, hasDouble);
            int[] monopoles =
            [
                .. Enumerable.Range(0, mesh.ElementCount * shape.Count).Where(node => hasSingle(node / shape.Count)),
            ];
            return new(
                shape,
                Array.ConvertAll(dipoles, free => free.Node),
                monopoles,
                ContinuousSpace.OrderOf(
                    mesh,
                    dipoles,
                    monopoles.Select(node => mesh.Elements[node / shape.Count].Centroid)
                )
            );
        }
    }
}
