namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>The cells between points that are listed row by row and layer by layer.</summary>
internal static class StructuredGrid
{
    private static readonly int[] TypeOfDimension =
    [
        VtkShapes.Vertex,
        VtkShapes.PolyLine,
        VtkShapes.Pixel,
        VtkShapes.Block,
    ];

    public static void Fill(VtkPiece piece, int[] sizes)
    {
        int points = piece.Points.Length / 3;
        InputException.Unless(
            (double)sizes[0] * sizes[1] * sizes[2] == points,
            $"The grid is {string.Join(" by ", sizes)}, but has {points} points."
        );
        int[] strides = [1, sizes[0], sizes[0] * sizes[1]],
            axes = [.. Enumerable.Range(0, 3).Where(axis => sizes[axis] > 1)],
            corners = axes.Aggregate<int, int[]>([0], (known, axis) =>
                [.. known, .. known.Select(corner => corner + strides[axis])]
            ),
            firsts =

            [
                .. Enumerable
                    .Range(0, points)
                    .Where(point => axes.All(axis => point / strides[axis] % sizes[axis] < sizes[axis] - 1)),
            ];
        Limits.Check(firsts.Length, Limits.MostElements, "elements");
        piece.Cells = new(
            [.. firsts.SelectMany(_ => corners, (first, corner) => (double)(first + corner))],
            [.. firsts.Select((_, cell) => (cell + 1.0) * corners.Length)]
        );
        piece.Types = [.. Enumerable.Repeat<double>(TypeOfDimension[axes.Length], firsts.Length)];
    }
}
