using AbemCluster.Geometry;

namespace AbemCluster.Quadrature;

/// <summary>The shape functions on an element. The value is their degree.</summary>
internal enum Shape
{
    /// <summary>The function 1.</summary>
    Constant = 0,

    /// <summary>The three barycentric coordinates; those of corners that a simplex lacks are 0.</summary>
    Affine = 1,
}

internal static class ShapeFunctions
{
    public const int MostPerElement = 3;

    extension(Shape shape)
    {
        public int Count => shape == Shape.Constant ? 1 : MostPerElement;

        public double Value(int function, Point3 barycentric) => shape == Shape.Constant ? 1 : barycentric[function];
    }
}
