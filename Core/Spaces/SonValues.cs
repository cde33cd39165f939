using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>Writes an element's polynomials in the shape functions of its sons.</summary>
internal static class SonValues
{
    /// <summary>Fills in what each coefficient of the parent adds to one coefficient of a son.</summary>
    public static void Weights(
        Mesh coarse,
        Refinement refinement,
        Shape shape,
        int son,
        int function,
        Span<double> weights
    )
    {
        Span<Point3> corners = stackalloc Point3[3];
        int[] powers = shape.Table.Powers[function];
        for (int corner = 0; corner < 3; corner++)
        {
            corners[corner] = powers[corner] == 0 ? default : refinement.CornerInParent(coarse, son, corner);
        }

        shape.Blossom(corners, powers[1], powers[2], weights);
    }

    /// <summary>From some functions' values on each coarse element to those on each fine one.</summary>
    /// <param name="coarse">The coarse mesh.</param>
    /// <param name="refinement">Its refinement.</param>
    /// <param name="shapes">The shape functions of each layer.</param>
    /// <param name="functions">As <see cref="NodeTable.OnCells"/> gives them.</param>
    public static Complex[][] Of(Mesh coarse, Refinement refinement, Shape[] shapes, Complex[][] functions)
    {
        int width = shapes.Sum(shape => shape.Count);
        Complex[][] fine = Array.ConvertAll<Complex[], Complex[]>(functions, values =>
            [.. new Complex[width * refinement.Parents.Length], .. values.AsSpan(width * coarse.ElementCount)]
        );
        var weights = new double[width];
        for (int son = 0, place = 0; son < refinement.Parents.Length && functions is not []; son++)
        {
            int first = width * refinement.Parents[son];
            foreach (var shape in shapes)
            {
                for (int function = 0; function < shape.Count; function++, place++)
                {
                    Weights(coarse, refinement, shape, son, function, weights.AsSpan(0, shape.Count));
                    for (int term = 0; term < shape.Count; term++)
                    {
                        for (int index = 0; index < functions.Length; index++)
                        {
                            fine[index][place] += weights[term] * functions[index][first + term];
                        }
                    }
                }

                first += shape.Count;
            }
        }

        return fine;
    }
}
