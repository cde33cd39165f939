using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>How a density on some elements continues to their mirror images.</summary>
internal static class MirroredDensities
{
    extension(MirroredMesh elements)
    {
        /// <summary>
        /// An element's density over its original's. In a plane, an element adds to its own image: a hard plane doubles
        /// a single layer and cancels a double layer, and a soft plane does the opposite.
        /// </summary>
        public int Factor(int element, Layer layer) =>
            elements
                .PlanesHolding(element)
                .Aggregate(elements.ReflectionOf(element).Sign, (factor, plane) =>
                    factor * (1 + (layer == Layer.Single ? plane.Sign : -plane.Sign))
                );

        /// <summary>The shape function of its original that one of an element's is the image of.</summary>
        public int FunctionOfOriginal(int element, Shape shape, int function) =>
            elements.ReflectionOf(element).Reverses && shape.Table.Powers[function] is var powers
                ? shape.Index(powers[0], powers[2])
                : function;
    }
}
