namespace AbemCluster.Geometry;

/// <summary>
/// Tells thin sheets from closed bodies on a surface with seams. A piece with a free rim is a sheet. Taking it away may
/// free the rim of another, and what is left in the end is closed.
/// </summary>
internal static class Sheets
{
    /// <summary>For each seam, its sides that belong to closed bodies and meet no mirror image.</summary>
    /// <param name="cut">The edges, with no opposites on the seams.</param>
    public static int[][] ClosedSidesOfSeams(EdgeTable cut)
    {
        var pieces = Body.Of(cut);
        int[] pieceOf = Body.OfElements(pieces);
        bool[] isSheet = [.. pieces.Select(piece => piece.Elements.SelectMany(cut.SidesOf).Any(cut.IsRim))];
        int[][] seams = [.. cut.Seams.Select(sides => Array.FindAll(sides, side => !cut.OnMirrors.Contains(side)))];
        while (true)
        {
            seams = Array.ConvertAll(seams, sides =>
                Array.FindAll(sides, side => !isSheet[pieceOf[cut.ElementOf(side)]])
            );
            if (Array.FindAll(seams, sides => sides.Length == 1) is not [_, ..] freed)
            {
                return seams;
            }

            Array.ForEach(freed, sides => isSheet[pieceOf[cut.ElementOf(sides[0])]] = true);
        }
    }
}
