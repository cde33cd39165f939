using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Operators;
using AbemCluster.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Equations;

/// <summary>
/// W applied to the constant Z on each small hard body. It is w = -k^2 n.V(n), which has none of the cancellation that
/// W Z has as it stands. See <see cref="FreeConstants"/>.
/// </summary>
internal static class BodyConstants
{
    /// <summary>For each body, the means of w on a run of elements.</summary>
    public static async Task<Complex[][]> MeansAsync(
        SoundHard equation,
        Range elements,
        Func<LayerTerms[], ILinearOperator> means,
        CancellationToken cancellation
    )
    {
        var (mesh, wave, count) = (equation.Problem.Mesh, equation.Problem.Wave, equation.Tests.Count);
        var normals = await WorkerPool.RunAsync(() => NormalsOf(equation));
        var potentials = await means([new(wave, normals.Space, Trace.Value)])
            .ApplyAsync(Potential.Operands(normals), cancellation);
        var ofBodies = Array.ConvertAll(equation.Small, _ => new Complex[elements.Length * count]);
        var (product, factor) = (new Complex[count], -wave.Wavenumber * wave.Wavenumber);
        for (int place = 0; place < elements.Length; place++)
        {
            int element = mesh.ElementsInSpatialOrder[elements.Start.Value + place];
            for (int axis = 0; axis < mesh.Dimension; axis++)
            {
                double[,] timesNormal = TimesNormal(mesh, element, equation.Tests, axis);
                for (int body = 0; body < ofBodies.Length; body++)
                {
                    var potential = potentials[(body * mesh.Dimension) + axis].AsSpan(place * count, count);
                    ShapeTable.Multiply(timesNormal, potential, product);
                    ComplexVectors.AddMultiple(ofBodies[body].AsSpan(place * count, count), factor, product);
                }
            }
        }

        return ofBodies;
    }

    /// <summary>
    /// Takes from the density on each body its value at one vertex. That multiple of w is subtracted from the residual.
    /// </summary>
    public static (Complex[], Action<int, Span<Complex>>) Split(SoundHard equation, Complex[] nodal, KnownData known)
    {
        var (space, tests) = (equation.Space, equation.Tests);
        Complex[] density = [.. nodal],
            constants = Array.ConvertAll(equation.Small, body => nodal[space.Node(body.Elements[0], 0)]);
        foreach (var (body, constant) in equation.Small.Zip(constants))
        {
            foreach (int element in body.Elements)
            {
                for (int function = 0; function < space.Shape.Count; function++)
                {
                    density[space.Node(element, function)] = nodal[space.Node(element, function)] - constant;
                }
            }
        }

        return (density, Subtract);

        void Subtract(int element, Span<Complex> residual)
        {
            Span<Complex> w = stackalloc Complex[tests.Count];
            double[,] projection = new ElementMasses(space.Mesh, element, tests).Projection;
            foreach (var (body, constant) in constants.Index())
            {
                ShapeTable.Multiply(projection, known.On(element, body), w);
                ComplexVectors.AddMultiple(residual[tests.Count..], -constant, w);
            }
        }
    }

    /// <summary>
    /// From the means of a function to those of its product with a coordinate of the normal. On a curved element, the
    /// function's projection stands in for it.
    /// </summary>
    private static double[,] TimesNormal(Mesh mesh, int element, Shape shape, int axis)
    {
        if (!mesh.IsCurved)
        {
            return CreateMatrix.DenseDiagonal(shape.Count, shape.Count, mesh.Normals[element][axis]).ToArray();
        }

        var (products, values) = (CreateMatrix.Dense<double>(shape.Count, shape.Count), new double[shape.Count]);
        foreach (var (node, weight) in ElementMasses.Rule(mesh, element, (2 * shape.Degree) + 1))
        {
            shape.Values(node, values);
            var functions = CreateVector.Dense(values);
            products += functions.OuterProduct(weight * mesh.At(element, node).Normal[axis] * functions);
        }

        return (products * CreateMatrix.DenseOfArray(new ElementMasses(mesh, element, shape).Projection)).ToArray();
    }

    /// <summary>
    /// For each body and axis, a single layer whose density is that coordinate of the body's normal. On a curved mesh
    /// it is the projection on the tests.
    /// </summary>
    private static Potential NormalsOf(SoundHard equation)
    {
        var mesh = equation.Problem.Mesh;
        var space = new DiscontinuousSpace(mesh, mesh.IsCurved ? equation.Tests.Degree : 0);
        return new(
            space,
            [
                .. from body in equation.Small
                from axis in Enumerable.Range(0, mesh.Dimension)
                select Normals(space, body, axis),
            ]
        );
    }

    /// <summary>The projection of n times 1 has the sums of the columns of <see cref="TimesNormal"/>.</summary>
    private static Complex[] Normals(Space space, Body body, int axis)
    {
        var values = new Complex[space.NodeCount];
        foreach (int element in body.Elements)
        {
            var sums = CreateMatrix.DenseOfArray(TimesNormal(space.Mesh, element, space.Shape, axis)).ColumnSums();
            for (int function = 0; function < sums.Count; function++)
            {
                values[space.Node(element, function)] = sums[function];
            }
        }

        return values;
    }
}
