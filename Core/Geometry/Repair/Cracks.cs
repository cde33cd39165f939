namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Closes cracks, the narrowest first. One as narrow as rounding is always closed. A wider one may be a real gap, and
/// is closed only if that makes a closed body, and one much thicker than the crack.
/// </summary>
internal static class Cracks
{
    /// <summary>Relative to the whole mesh: the rounding of double precision, and a few of single precision.</summary>
    private const double Finest = 1e-9,
        Hairline = 1e-6;

    private static readonly double[] Doubtful = [1e-5, 1e-4];

    public static Draft Close(Draft draft, Rounding rounding)
    {
        // Far from the origin, single precision is coarser than a hairline.
        double noise = 4 * rounding.Error,
            sure = Math.Max(Hairline * rounding.Size, rounding.IsSingle ? noise : 0);
        draft = Close(Welding.WeldNear(draft, draft.Edges.RimSides, Finest * rounding.Size), sure, _ => true);
        foreach (
            double width in Doubtful
                .Select(part => Math.Max(part * rounding.Size, noise))
                .Distinct()
                .Where(width => width > sure)
        )
        {
            var trial = Close(draft, width, _ => true);
            if (trial != draft)
            {
                bool[] gained = InSolids(trial, width);

                // Elements that collapsed in the trial go with the body that they belong to now.
                foreach (
                    var body in draft.Bodies.Where(body =>
                        body.Elements.Exists(element => gained[draft.Sources[element]])
                    )
                )
                {
                    body.Elements.ForEach(element => gained[draft.Sources[element]] = true);
                }

                draft = Array.TrueForAll(draft.Sources, source => gained[source])
                    ? trial
                    : Close(draft, width, source => gained[source]);
            }
        }

        return draft;
    }

    private static Draft Close(Draft draft, double width, Func<int, bool> mayMove)
    {
        draft = Welding.WeldNear(draft, Rim(), width);
        return draft.Dimension == 2 ? draft : HangingVertices.Stitch(draft, Rim(), width);

        int[] Rim() => Array.FindAll(draft.Edges.RimSides, side => mayMove(draft.Sources[side / draft.Dimension]));
    }

    /// <summary>
    /// For each given element, whether it is in a closed body with a volume above its area times the width. Two sheets
    /// that were joined round their rims have less.
    /// </summary>
    private static bool[] InSolids(Draft draft, double width)
    {
        var (solid, flipped) = (new bool[draft.GivenCount], new bool?[draft.Count]);
        foreach (var body in draft.Bodies)
        {
            if (
                body.IsClosed
                && Orientation.Agree(draft, draft.Edges, body, flipped) is null
                && Math.Abs(Orientation.Volume(draft, body, flipped))
                    > width * body.Elements.Sum(element => draft[element].AreaVector.Length)
            )
            {
                body.Elements.ForEach(element => solid[draft.Sources[element]] = true);
            }
        }

        return solid;
    }
}
