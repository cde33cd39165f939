using System.Runtime.InteropServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation;

/// <summary>Some rows of the product of an unstored matrix with some operands, while they are summed.</summary>
/// <param name="Matrix">The matrix.</param>
/// <param name="Mesh">The patch's cells, on which the matrix's basis lies.</param>
/// <param name="Operands">The coefficients of all local unknowns, for each operand.</param>
/// <param name="Tests">The run of tests that is wanted.</param>
/// <param name="Values">For each operand, the sums by test and then by function of the test.</param>
internal sealed record UnstoredProduct(
    IUnstoredMatrix Matrix,
    PatchMesh Mesh,
    Complex[][] Operands,
    Range Tests,
    Complex[][] Values
)
{
    public Sources[] SourcesOf(params Range[] unknowns) =>
        Array.ConvertAll(Matrix.Parts, part => new Sources(new(part, unknowns), Operands));

    /// <summary>Adds what a <see cref="NearWorker"/> gave for a run of tests, as far as those are wanted.</summary>
    public void Add(Range run, Complex[,,] sums)
    {
        int functions = sums.GetLength(2),
            end = Math.Min(run.End.Value, Tests.End.Value);
        for (int test = Math.Max(run.Start.Value, Tests.Start.Value); test < end; test++)
        {
            for (int operand = 0; operand < Values.Length; operand++)
            {
                ComplexVectors.Add(
                    Values[operand].AsSpan((test - Tests.Start.Value) * functions, functions),
                    MemoryMarshal.CreateSpan(ref sums[test - run.Start.Value, operand, 0], functions)
                );
            }
        }
    }
}
