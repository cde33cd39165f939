using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>A level in memory: the problem on its mesh, the solution for each excitation, and the indicators.</summary>
internal sealed record SolvedLevel(ScatteringProblem Problem, Complex[][] Densities, double[] Indicators)
{
    /// <inheritdoc cref="SpooledLevel.WithImages"/>
    public SolvedLevel WithImages()
    {
        var mesh = Problem.Mesh;
        var images = new MirroredMesh(mesh, (0..mesh.ElementCount).Indices(), mesh.Mirrors.Symmetry);
        var (part, whole) = (Formulation.For(Problem), Formulation.For(Problem.On(images)));
        (Layer Layer, Shape Shape, int Function)[] functions =
        [
            .. from density in part.Densities
            from function in Enumerable.Range(0, density.Shape.Count)
            select (density.Layer, density.Shape, function),
        ];
        return new(
            whole.Problem,
            Array.ConvertAll(Densities, Mirrored),
            Array.ConvertAll(images.Origins, origin => Indicators[origin.Element])
        );

        Complex[] Mirrored(Complex[] nodal) =>
            whole.Nodes.Nodal(
                [
                    .. from element in Enumerable.Range(0, images.Origins.Length)
                    from one in functions.Index()
                    let same = one.Index
                        - one.Item.Function
                        + images.FunctionOfOriginal(element, one.Item.Shape, one.Item.Function)
                    select images.Factor(element, one.Item.Layer)
                        * nodal[part.Nodes.On(images.Origins[element].Element)[same]],
                    .. nodal[part.Nodes.Count..],
                ],
                (0..images.Origins.Length).Indices()
            );
    }
}
