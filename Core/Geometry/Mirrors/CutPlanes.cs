namespace AbemCluster.Geometry;

/// <summary>Recognises an open mesh that was cut from a closed body along planes of the coordinates.</summary>
internal static class CutPlanes
{
    /// <summary>
    /// Faces of the mesh's box, at right angles, that hold all of some rim sides. None if there are no such.
    /// </summary>
    public static MirrorPlane[] Of(Mesh mesh, int[] rim)
    {
        var (box, rounding) = (mesh.Bounds, Mirrors.Rounding(mesh));
        List<MirrorPlane[]> choices =
        [
            [],
        ];
        foreach (
            int axis in Enumerable
                .Range(0, mesh.Dimension)
                .Where(axis => box.Size[axis] > rounding)
                .Except(mesh.Mirrors.Planes.Select(plane => plane.Axis))
        )
        {
            MirrorPlane[] faces = [Face(axis, box.Low[axis], 1), Face(axis, box.High[axis], -1)];
            choices.AddRange([.. from some in choices from face in faces select (MirrorPlane[])[.. some, face]]);
        }

        return choices
            .OrderBy(planes => planes.Length)
            .FirstOrDefault(planes => Array.TrueForAll(rim, side => planes.Any(plane => Holds(plane, side))))
            ?? [];

        // The digits within rounding are dropped, so that a position reads as the user meant it.
        MirrorPlane Face(int axis, double position, int side) =>
            new(
                (Coordinate)axis,
                Math.Abs(position) <= rounding
                    ? 0
                    : Math.Round(position, Math.Clamp(1 - (int)Math.Floor(Math.Log10(rounding)), 0, 15)),
                PlaneKind.Symmetry
            )
            {
                Side = side,
            };

        bool Holds(MirrorPlane plane, int side) =>
            plane.Height(mesh.Positions[mesh.AllCorners[side]]) <= rounding
            && plane.Height(mesh.Positions[mesh.AllCorners[mesh.Edges.End(side)]]) <= rounding
            && plane.Height(mesh.Elements[mesh.Edges.ElementOf(side)].Centroid) > rounding;
    }
}
