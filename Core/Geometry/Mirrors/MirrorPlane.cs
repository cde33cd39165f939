namespace AbemCluster.Geometry;

/// <summary>One of the three coordinates.</summary>
public enum Coordinate
{
    /// <summary>The first.</summary>
    X,

    /// <summary>The second.</summary>
    Y,

    /// <summary>The third. A mesh in 2D does not have it.</summary>
    Z,
}

/// <summary>What a <see cref="MirrorPlane"/> stands for.</summary>
public enum PlaneKind
{
    /// <summary>An infinite rigid floor, wall or baffle. It reflects the incident field.</summary>
    Hard,

    /// <summary>An infinite plane on which the pressure vanishes, as the sea's surface is from below.</summary>
    Soft,

    /// <summary>The mesh is the part of a symmetric scene on one side of the plane.</summary>
    Symmetry,
}

/// <summary>A plane on which one coordinate is constant; in 2D, a line. It closes any rim that lies in it.</summary>
/// <param name="Coordinate">That coordinate.</param>
/// <param name="Position">Its value, in metres.</param>
/// <param name="Kind">What the plane stands for.</param>
public sealed record MirrorPlane(Coordinate Coordinate, double Position, PlaneKind Kind = PlaneKind.Hard)
{
    /// <summary>1 if the mesh lies towards larger values and -1 if towards smaller; 0 until that is known.</summary>
    internal int Side { get; init; }

    /// <summary>Whether the mesh has been completed by its image, so that the plane has no further effect.</summary>
    internal bool IsUnfolded { get; init; }

    internal int Axis => (int)Coordinate;

    internal bool IsGround => Kind != PlaneKind.Symmetry;

    /// <summary>The factor between the field at a point and at its image.</summary>
    internal int Sign => Kind == PlaneKind.Soft ? -1 : 1;

    /// <summary>As a flag takes it: "z=0".</summary>
    internal string Equation => FormattableString.Invariant($"{"xyz"[Axis]}={Position + 0.0:G9}");

    /// <summary>The side of the mesh: "z > 0".</summary>
    internal string Front => Equation.Replace("=", Side > 0 ? " > " : " < ", StringComparison.Ordinal);

    /// <summary>The distance of a point; negative behind the plane.</summary>
    internal double Height(Point3 point) => Side * (point[Axis] - Position);

    /// <summary>The foot of a point, exactly in the plane.</summary>
    internal Point3 Project(Point3 point) =>
        new(Axis == 0 ? Position : point.X, Axis == 1 ? Position : point.Y, Axis == 2 ? Position : point.Z);
}
