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
}
