using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Operators;

/// <summary>
/// The near matrix on a <see cref="BoundaryBasis"/>, as one on the original basis. An entry is a sum over the nearest
/// copies of its two unknowns. Their weights are powers of two, times a factor for each unknown that is applied last.
/// So the sum is exact, however the patches share its terms.
/// </summary>
internal sealed class BoundaryNearMatrix(BoundaryBasis boundary, INearMatrix near) : INearMatrix
{
    /// <summary>The grid is coarser by this, which leaves room for those powers of two.</summary>
    private const double Coarser = 64;

    private ElementEntries sparse = (_, _) => { };

    public bool IsOnOwnCells => false;

    /// <summary>The copies of each unknown that lie on leading cells.</summary>
    private ILookup<int, int> Copies =>
        field ??= Functions(
                boundary.Basis,
                boundary.Basis.Mesh.ElementsInSpatialOrder[..boundary.Basis.Mesh.Order.Leading]
            )
            .Select(one => one.Unknown)
            .Distinct()
            .Where(copy => boundary.LinkOf(copy).Factor != 0)
            .ToLookup(copy => boundary.LinkOf(copy).Unknown);

    /// <summary>The elements of each unknown.</summary>
    private ILookup<int, int> Supports =>
        field ??= Functions(boundary.Original, boundary.Original.Mesh.ElementsInSpatialOrder)
            .ToLookup(one => one.Unknown, one => one.Element);

    public bool Include(ElementEntries terms)
    {
        sparse = terms;
        return false;
    }

    public Func<NearEntries> Entries(SummationGrid grid)
    {
        _ = (Copies, Supports);
        var create = near.Entries(new(Coarser * grid.Shift));
        return () =>
        {
            var (entries, room) = (create(), Array.Empty<double>());
            return (unknowns, block) => Add(entries, CopiesOf(unknowns), block, ref room);
        };
    }

    public void Complete(int[] unknowns, Block block)
    {
        double[] factors = Array.ConvertAll(unknowns, FactorOf);
        for (int row = 0; row < unknowns.Length; row++)
        {
            var entries = block.Row(row);
            for (int column = 0; column < unknowns.Length; column++)
            {
                entries.Real[column] *= factors[row] * factors[column];
                entries.Imaginary[column] *= factors[row] * factors[column];
            }
        }

        var places = unknowns.Index().ToDictionary(one => one.Item, one => one.Index);
        List<(int Row, int Column, Complex Value)> terms = [];
        foreach (int element in unknowns.SelectMany(unknown => Supports[unknown]).Distinct())
        {
            sparse(element, (row, column, value) =>
            {
                if (places.TryGetValue(row, out row) && places.TryGetValue(column, out column))
                {
                    terms.Add((row, column, value));
                }
            });
        }

        foreach (var (row, column, value) in terms)
        {
            block.Add(row, column, value);
        }
    }

    private static IEnumerable<(int Unknown, int Element)> Functions(Basis basis, int[] elements) =>
        from element in elements
        from part in basis.Parts
        from function in Enumerable.Range(0, part.Shape.Count)
        let unknown = part.Unknown(element, function)
        where unknown != Space.NoUnknown
        select (unknown, element);

    /// <summary>Half of each term goes to its transpose, which keeps a patch's part symmetric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(NearEntries entries, Copy[] copies, Block block, ref double[] room)
    {
        int length = Block.Length(copies.Length, copies.Length);
        room = room.Length < length ? new double[2 * length] : room;
        Array.Clear(room, 0, length);
        var square = new Block(room.AsSpan(0, length), copies.Length);
        entries(Array.ConvertAll(copies, copy => copy.Number), square);
        for (int row = 0; row < copies.Length; row++)
        {
            var values = square.Row(row);
            for (int column = 0; column < copies.Length; column++)
            {
                double weight =
                    0.5 * (copies[row].Share + copies[column].Share) * copies[row].Sign * copies[column].Sign;
                block.Add(copies[row].Place, copies[column].Place, ComplexVectors.Times(weight, values[column]));
            }
        }
    }

    private double FactorOf(int unknown) =>
        Copies[unknown].Select(copy => boundary.LinkOf(copy).Factor).FirstOrDefault();

    private Copy[] CopiesOf(ReadOnlySpan<int> unknowns) =>
        [
            .. from one in unknowns.ToArray().Index()
            from copy in Copies[one.Item]
            let link = boundary.LinkOf(copy)
            select new Copy(copy, one.Index, Math.Sign(link.Factor * FactorOf(one.Item)), link.Back / link.Factor),
        ];

    /// <summary>
    /// A copy, the place of its unknown in a block, its sign against the first copy, and the share of its row.
    /// </summary>
    private readonly record struct Copy(int Number, int Place, int Sign, double Share);
}
