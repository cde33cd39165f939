using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>The corners that two simplices share.</summary>
internal readonly record struct SharedCorners
{
    /// <summary>
    /// For each corner of the test simplex, four bits: the equal corner of the trial simplex, as a set.
    /// </summary>
    private readonly int partners;

    public SharedCorners(in Simplex test, in Simplex trial)
    {
        for (int i = 0; i <= test.Dimension; i++)
        {
            for (int j = 0; j <= trial.Dimension; j++)
            {
                if (test[i] == trial[j])
                {
                    (TestCorners, partners) = (TestCorners | (1 << i), partners | (1 << ((4 * i) + j)));
                }
            }
        }
    }

    /// <summary>The shared corners of the test simplex, a bit each.</summary>
    public int TestCorners { get; }

    public int Count => int.PopCount(TestCorners);

    /// <summary>The corners of the trial simplex that equal the given shared corners of the test simplex.</summary>
    public int Partners(int testCorners) =>
        ((testCorners & 1) * (partners & 7))
        | (((testCorners >> 1) & 1) * ((partners >> 4) & 7))
        | ((testCorners >> 2) * (partners >> 8));

    /// <summary>The barycentric coordinates of the centroid of a set of corners; zero for the empty set.</summary>
    public static Point3 Centre(int corners) =>
        1.0 / Math.Max(1, int.PopCount(corners)) * new Point3(corners & 1, (corners >> 1) & 1, corners >> 2);

    /// <summary>A point of the shared face, in the barycentric coordinates of the two simplices.</summary>
    public (Point3 OnTest, Point3 OnTrial) At(Point3 onFace)
    {
        Point3 onTest = default,
            onTrial = default;
        for (int left = TestCorners, corner = 0; left != 0; left &= left - 1, corner++)
        {
            onTest += onFace[corner] * Centre(left & -left);
            onTrial += onFace[corner] * Centre(Partners(left & -left));
        }

        return (onTest, onTrial);
    }

    /// <summary>
    /// The covariance of test coordinate i and trial coordinate j, for a point spread evenly over the shared face.
    /// </summary>
    public double Covariance(int i, int j) =>
        ((TestCorners >> i) & (Partners(TestCorners) >> j) & 1) == 0
            ? 0
            : ((Partners(1 << i) == 1 << j ? 2.0 : 1.0) / (Count * (Count + 1))) - (1.0 / (Count * Count));
}
