namespace AbemCluster.Geometry;

/// <summary>
/// For each curved element, the polynomial of least degree that follows its map to a tolerance. Vector loops evaluate
/// these. They are relative to the element's first corner, so single precision suits an element of any size.
/// </summary>
internal sealed class LocalPolynomials(ElementMap map, int elements)
{
    /// <summary>A polynomial may miss the surface by this part of the tolerance times the element's radius.</summary>
    private const double Share = 0.1;

    /// <summary>The rounding of a position, relative to its coordinates.</summary>
    private const double Rounding = 4e-16;

    /// <summary>Interpolation on an even lattice errs most at about this part of the first step.</summary>
    private const double WorstPlace = 0.35;

    /// <summary>For each number of digits, the polynomials that have been asked for.</summary>
    private readonly ElementPolynomial?[]?[] known = new ElementPolynomial?[20][];

    /// <summary>The polynomial of a curved element, less its first corner.</summary>
    public ElementPolynomial Of(in Simplex element, double tolerance)
    {
        int digits = Math.Clamp((int)Math.Ceiling(-Math.Log10(Share * tolerance) - 1e-9), 0, known.Length - 1);
        var ofElements = known[digits] ??= new ElementPolynomial?[elements];
        return ofElements[map.ElementOf(element)] ??= Fit(element, Math.Pow(10, -digits) * element.Radius);
    }

    private ElementPolynomial Fit(Simplex element, double allowed)
    {
        int highest = map.Atlas!.OnUnitSphere ? ElementPolynomial.HighestDegree : map.Atlas.Degree;
        for (int degree = 1; ; degree++)
        {
            var polynomial = ElementPolynomial.Through(element.Dimension, degree, Offset);
            double rounding = Math.ScaleB(Rounding * element.A.Length, degree);
            if (degree == highest || Error(polynomial) <= Math.Max(allowed, rounding))
            {
                return polynomial;
            }
        }

        // Corners are taken from the mesh, so that neighbours in different charts meet there exactly.
        Point3 Offset(Point3 node) =>
            node.X == 1 || node.Y == 1 || node.Z == 1
                ? element.From(element.A, node)
                : map.At(element, node, element.A).Position;

        double Error(ElementPolynomial polynomial)
        {
            double most = 0,
                near = WorstPlace / polynomial.Degree;
            for (int corner = 0; corner <= element.Dimension; corner++)
            {
                Point3 from = Point3.Axis(corner),
                    toNext = Point3.Axis((corner + 1) % (element.Dimension + 1)) - from,
                    toLast = Point3.Axis((corner + element.Dimension) % (element.Dimension + 1)) - from;
                foreach (var node in (ReadOnlySpan<Point3>)[from + (near * toNext), from + (near * (toNext + toLast))])
                {
                    most = Math.Max(most, (polynomial.At(node).Offset - Offset(node)).Length);
                }
            }

            return most;
        }
    }
}
