using AbemCluster.Kernels;

namespace AbemCluster.Problems;

/// <summary>The waves in each of a problem's <see cref="Regions"/>. All fluids share the frequency.</summary>
internal static class FluidWaves
{
    extension(ScatteringProblem problem)
    {
        /// <summary>The largest |k| of any fluid.</summary>
        public double LargestWavenumber =>
            Enumerable.Range(0, problem.Fluids.Count).Max(region => problem.WaveIn(region).Modulus);

        public Wave WaveIn(int region) =>
            Wave.Around(
                problem.Mesh,
                region == Regions.Medium
                    ? new(problem.Wavenumber, problem.Fluid.Decay)
                    : new(
                        problem.Wavenumber * problem.Fluid.SoundSpeed / problem.Fluids[region].SoundSpeed,
                        problem.Fluids[region].Decay
                    )
            );

        /// <summary>A region's density over the medium's.</summary>
        public double DensityRatio(int region) =>
            region == Regions.Medium ? 1 : problem.Fluids[region].Density / problem.Fluid.Density;

        public Illumination IlluminationBy(IncidentField incident)
        {
            int region =
                problem.HasFluidBodies && incident.Sources is [var source, ..]
                    ? problem.Regions.OfSource(source.Position)
                    : Regions.Medium;
            return new(incident, region, problem.WaveIn(region).Wavenumber, problem.Mesh.Mirrors.Ground.Images);
        }

        /// <summary>
        /// For each element, the largest |k| beside it over that of the medium. Null if there is only the medium.
        /// </summary>
        public double[]? RefractiveIndices()
        {
            return problem.HasFluidBodies && problem.Mesh.ElementCount > 0
                ? Array.ConvertAll(problem.Regions.OfElements, sides =>
                    Math.Max(Index(sides.Facing), Index(sides.Inside))
                )
                : null;

            double Index(int region) =>
                region == Regions.Solid ? 0 : problem.WaveIn(region).Modulus / problem.Wave.Modulus;
        }
    }
}
