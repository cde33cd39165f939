using System.Globalization;

namespace AbemCluster.Geometry;

/// <summary>Lengths and positions as the user's file has them, so that a message leads to the place.</summary>
internal static class Lengths
{
    /// <summary>In the order of <see cref="LengthUnit"/>.</summary>
    public static string[] Symbols => ["m", "cm", "mm", "in"];

    public static double Metres(this LengthUnit unit) =>
        unit switch
        {
            LengthUnit.Metre => 1,
            LengthUnit.Centimetre => 0.01,
            LengthUnit.Millimetre => 0.001,
            LengthUnit.Inch => 0.0254,
            _ => throw new InputException($"There is no unit {unit}."),
        };

    /// <summary>The unit that is so many metres long, or the metre if there is no such unit.</summary>
    public static LengthUnit UnitFor(double metres) =>
        Enum.GetValues<LengthUnit>().FirstOrDefault(unit => unit.Is(metres));

    /// <summary>Whether a mesh's file states its unit, so that the mesh is in metres already.</summary>
    /// <exception cref="InputException">The file states another unit than the given one.</exception>
    public static bool StatesUnit(this Mesh mesh, LengthUnit given) =>
        mesh.StatedUnit is { } stated
        && (
            given.Is(stated)
                ? true
                : throw new InputException(
                    "The CAD file states that its unit is "
                        + (mesh.FileUnit.Is(stated) ? Symbols[(int)mesh.FileUnit] : $"{stated:G6} m")
                        + $", which makes the model {mesh.Span:G4} m across, but the unit {Symbols[(int)given]} was "
                        + "given. Give no unit. If the size is wrong, export the model again."
                )
        );

    /// <summary>A point of a mesh, in the unit of its file.</summary>
    public static string Place(this Mesh mesh, Point3 point) =>
        Place(1 / mesh.FileUnit.Metres() * point, mesh.Diameter / mesh.FileUnit.Metres())
        + (mesh.FileUnit == LengthUnit.Metre ? "" : $" {Symbols[(int)mesh.FileUnit]}");

    /// <summary>With six digits, and more for a body that is small for its distance from the origin.</summary>
    public static string Place(Point3 point, double bodySize)
    {
        int digits = 6 + (int)Math.Log10(Math.Clamp(point.Length / Math.Max(bodySize, double.Epsilon), 1, 1e9));
        return $"({Text(point.X)}, {Text(point.Y)}, {Text(point.Z)})";

        string Text(double x) => (x + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture);
    }

    private static bool Is(this LengthUnit unit, double metres) => Math.Abs((metres / unit.Metres()) - 1) < 1e-6;
}
