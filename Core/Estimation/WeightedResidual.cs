using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>
/// The coarse solution's residual r on the fine mesh, weighted with a dual solution z. By Galerkin orthogonality only
/// the detail of z counts, which the coarse space lacks: J(fine) - J(coarse) = r . detail, a sum of local terms.
/// </summary>
internal sealed class WeightedResidual
{
    private readonly MeshPair pair;
    private readonly Basis space;
    private readonly Complex[] residual;

    /// <summary>For each unknown, the number of elements under its basis function.</summary>
    private readonly int[] supports;

    /// <param name="pair">The two meshes.</param>
    /// <param name="space">The space on the fine mesh.</param>
    /// <param name="residual">r, tested with each basis function.</param>
    /// <param name="detail">The coefficients of the detail of z.</param>
    public WeightedResidual(MeshPair pair, Basis space, Complex[] residual, Complex[] detail)
    {
        (this.pair, this.space, this.residual, supports) = (pair, space, residual, new int[space.Count]);
        Parts = new Complex[pair.Coarse.Indicators.Length];
        ForEachFunction((_, unknown) => supports[unknown]++);
        ForEachFunction((parent, unknown) => Parts[parent] += residual[unknown] * detail[unknown] / supports[unknown]);
    }

    /// <summary>
    /// Each coarse element's part of r . detail. A term is divided evenly among the elements under its basis function.
    /// </summary>
    public Complex[] Parts { get; }

    /// <summary>
    /// The right-hand side of the error equation, if each element's residual were multiplied by a weight and turned so
    /// that its part is positive. Then no parts cancel in J.
    /// </summary>
    public async Task<Complex[]> InPhaseAsync(double[] weights)
    {
        Complex[] factors =
                await pair.WithHaloAsync([
                    .. weights.Zip(Parts, (weight, part) => Complex.FromPolarCoordinates(weight, -part.Phase)),
                ]),
            turned = new Complex[residual.Length];
        ForEachFunction(
            (parent, unknown) => turned[unknown] += factors[parent] * residual[unknown] / supports[unknown]
        );

        // Like r, the result must vanish on the coarse space. As a functional of nodal values it is divided by the
        // scales.
        Complex[] nodal = space.ToNodal([.. turned.Zip(space.Scales, (term, scale) => term / (scale * scale))]);
        return
        [
            .. space
                .ToCoefficients(await pair.Fit.DetailAsync(nodal))
                .Zip(space.Scales, (term, scale) => scale * scale * term),
        ];
    }

    private void ForEachFunction(Action<int, int> use)
    {
        foreach (var part in space.Parts)
        {
            for (int place = 0; place < part.Shape.Count * space.Mesh.ElementCount; place++)
            {
                var (element, function) = Math.DivRem(place, part.Shape.Count);
                if (part.Unknown(element, function) is var unknown and not Space.NoUnknown)
                {
                    use(pair.Uniform.Parents[element], unknown);
                }
            }
        }
    }
}
