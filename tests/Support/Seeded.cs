using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

/// <summary>Random inputs that are the same on every run.</summary>
internal static class Seeded
{
    /// <summary>Checks a property on the cases 0 to count - 1, and names the seed that fails.</summary>
    public static void ForAll(int count, Action<Random> property) =>
        ForAllAsync(count, random =>
            {
                property(random);
                return Task.CompletedTask;
            })
            .GetAwaiter()
            .GetResult();

    public static async Task ForAllAsync(int count, Func<Random, Task> property)
    {
        for (int seed = 0; seed < count; seed++)
        {
            try
            {
                await property(new Random(seed));
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"The property fails for seed {seed}.", error);
            }
        }
    }

    extension(Random random)
    {
        public double Between(double low, double high) => low + ((high - low) * random.NextDouble());

        /// <summary>Evenly spread in the logarithm.</summary>
        public double Scale(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        public Point3 Point() => new(random.Between(-1, 1), random.Between(-1, 1), random.Between(-1, 1));

        public Complex[] Vector(int length) =>
            [.. Enumerable.Range(0, length).Select(_ => new Complex(random.Between(-1, 1), random.Between(-1, 1)))];

        public int[] Some(int count, double share) =>
            [.. Enumerable.Range(0, count).Where(_ => random.NextDouble() < share)];

        /// <summary>A closed body with no symmetry, and with elements of several sizes.</summary>
        public Mesh Body(int refinements)
        {
            var cube = Shapes.Cube();
            var mesh = Mesh.FromTriangles(
                [.. cube.Vertices.Select(vertex => vertex + (0.1 * random.Point()))],
                cube.AllCorners.ToArray()
            );
            for (int step = 0; step < refinements; step++)
            {
                mesh = Bisection.Refine(mesh, random.Some(mesh.ElementCount, 0.3)).Mesh;
            }

            return mesh;
        }
    }
}
