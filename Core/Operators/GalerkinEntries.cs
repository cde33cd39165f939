using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Hardware;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>
/// Assembles blocks of a Galerkin matrix: integrates over the supports, and adds each pair to its unknowns.
/// </summary>
/// <param name="space">The test and trial space.</param>
/// <param name="settings">The integrals of G that the form needs.</param>
/// <param name="form">The form; none stands for the single layer, whose values are the moments themselves.</param>
internal sealed class GalerkinEntries(Space space, IntegralSettings settings, ILocalForm? form) : IBlockEntries
{
    private readonly IRowIntegrator integrator = Integrators.OnSurface(settings, space.Mesh);
    private readonly Side tests = new(space),
        trials = new(space);

    public void Fill(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Block block) =>
        Fill(rows, columns, block, half: false);

    public void FillHalf(ReadOnlySpan<int> unknowns, Block block) => Fill(unknowns, unknowns, block, half: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Scatter(SplitSpan moments, double weight, ReadOnlySpan<Share> shares, SplitSpan row)
    {
        fixed (
            double* real = moments.Real,
                imaginary = moments.Imaginary,
                rowReal = row.Real,
                rowImaginary = row.Imaginary
        )
        {
            for (int element = 0; element < shares.Length; element++)
            {
                nint position = shares[element].Position;
                double factor = weight * shares[element].Weight;
                double re = rowReal[position] + (factor * real[element]),
                    im = rowImaginary[position] + (factor * imaginary[element]);
                (rowReal[position], rowImaginary[position]) = (re, im);
            }
        }
    }

    private void Fill(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Block block, bool half)
    {
        tests.Load(rows);
        trials.Load(columns);
        integrator.Load(space.Mesh, trials.Elements);
        form?.Load(trials.Elements);
        block.Values.Clear();
        for (int test = 0; test < tests.Elements.Length; test++)
        {
            int element = tests.Elements[test],
                count = half ? test + 1 : trials.Elements.Length;
            var moments = integrator.Integrate(space.Mesh.Elements[element], count);
            form?.Apply(element, moments);
            if (half)
            {
                moments.Halve(test);
            }

            for (int i = 0; i < space.Shape.Count; i++)
            {
                var (position, weight) = tests.Shares(i)[test];
                for (int j = 0; j < space.Shape.Count && weight != 0; j++)
                {
                    Scatter(moments[i, j], weight, trials.Shares(j)[..count], block.Row(position));
                }
            }
        }
    }

    /// <summary>
    /// Where a shape function counts in the block, and its area times its scale; 0 if it is outside, and then anywhere,
    /// so that additions do not queue for one entry.
    /// </summary>
    private readonly record struct Share(int Position, double Weight);

    /// <summary>The elements under the rows or the columns of a block.</summary>
    private sealed class Side(Space space)
    {
        private readonly Dictionary<int, int> positions = [];
        private readonly List<int> ranks = [],
            elements = [];
        private readonly List<Share> shares = [];

        public ReadOnlySpan<int> Elements => CollectionsMarshal.AsSpan(elements);

        public ReadOnlySpan<Share> Shares(int function) =>
            CollectionsMarshal.AsSpan(shares).Slice(function * elements.Count, elements.Count);

        public void Load(ReadOnlySpan<int> unknowns)
        {
            positions.Clear();
            ranks.Clear();
            foreach (int unknown in unknowns)
            {
                positions.Add(unknown, positions.Count);
                ranks.AddRange(space.Support(unknown));
            }

            ranks.Sort();
            elements.Clear();
            for (int i = 0; i < ranks.Count; i++)
            {
                if (i == 0 || ranks[i] != ranks[i - 1])
                {
                    elements.Add(space.Mesh.ElementsInSpatialOrder[ranks[i]]);
                }
            }

            shares.Clear();
            for (int function = 0; function < space.Shape.Count; function++)
            {
                foreach (int element in elements)
                {
                    int unknown = space.Unknown(element, function);
                    bool inside = positions.TryGetValue(unknown, out int position);
                    shares.Add(
                        inside
                            ? new(position, space.Mesh.Areas[element] * space.Scales[unknown])
                            : new(shares.Count % unknowns.Length, 0)
                    );
                }
            }
        }
    }
}
