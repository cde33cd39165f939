using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>A layer potential, with the nodal values of its density for each excitation.</summary>
internal sealed record Potential(Space Space, Complex[][] Densities)
{
    public Layer Layer => Space.Layer;

    /// <summary>For each excitation, the coefficients of some potentials' densities, one after another.</summary>
    public static Complex[][] Operands(params Potential[] potentials)
    {
        return [.. Enumerable.Range(0, potentials[0].Densities.Length).Select(Operand)];

        Complex[] Operand(int excitation) =>
            Indexing.Concatenated<Complex>([
                .. potentials.Select(one => one.Space.ToCoefficients(one.Densities[excitation])),
            ]);
    }

    /// <summary>Where the coefficients of each space lie in such an operand.</summary>
    public static Range[] Places(IEnumerable<Basis> spaces) =>
        Indexing.Consecutive(spaces.Select(space => space.Count));
}
