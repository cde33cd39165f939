using AbemCluster.Division;
using AbemCluster.Levels;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Estimation;

/// <summary>All that is kept of a level: its mesh, the solution for each excitation, and the indicators.</summary>
internal sealed record SpooledLevel(
    SpooledMesh Mesh,
    SpooledArray<Complex>[] Densities,
    SpooledArray<double> Indicators
)
{
    /// <inheritdoc cref="SpooledMesh.Problem"/>
    public ScatteringProblem Problem => Mesh.Problem;

    public double EtaSquared => Indicators.Sum();

    public static SpooledLevel Of(SolvedLevel level) =>
        new(SpooledMesh.Of(level.Problem), SpooledArray.Each(level.Densities), level.Indicators);

    /// <summary>Reads all of it into memory.</summary>
    public SolvedLevel Read() =>
        new(Mesh.Whole, Array.ConvertAll(Densities, density => density.ToArray()), Indicators.ToArray());

    public MeshSlice SliceOf(Part part) => Mesh.SliceOf(part, Densities, [Indicators]);

    /// <summary>The same solution on the whole body, with its images in the planes of symmetry.</summary>
    public SpooledLevel WithImages() => Problem.Mesh.Mirrors.Symmetry.Exist ? Of(Read().WithImages()) : this;
}
