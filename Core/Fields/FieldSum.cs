using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Operators.FarFields;
using AbemCluster.Operators.Near;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Fields;

/// <summary>
/// The sum of a field at some targets, as the patches make it. Each ends with its part of the targets.
/// </summary>
/// <param name="Kind">What the targets are.</param>
/// <param name="Targets">Unit directions, or points that are off the surface.</param>
/// <param name="Accuracy">How to sum.</param>
internal sealed record FieldSum(FieldKind Kind, Point3[] Targets, Accuracy Accuracy)
{
    /// <summary>The region of each point, if there are planes or several fluids.</summary>
    public int[] Regions { get; init; } = [];

    /// <summary>A patch's part of the points is a run of this order. Directions stay as they are.</summary>
    private SpatialOrder Order => field ??= Kind == FieldKind.Far ? new((0..Targets.Length).Indices()) : new(Targets);

    /// <summary>For each density, the values at this patch's part of the targets. All patches call this.</summary>
    /// <param name="piece">The patch's cells.</param>
    /// <param name="densities">The solution for each excitation, on those cells.</param>
    /// <param name="patches">The patches.</param>
    public async Task<Complex[][]> RunAsync(ProblemPiece piece, Complex[][] densities, Collectives patches)
    {
        try
        {
            return await RunAsync(await HaloAsync(piece, patches), densities);
        }
        catch (WholeMeshNeededException)
        {
            return await RunAsync(await piece.OnWholeMeshAsync(patches), densities);
        }
    }

    /// <summary>From each density's values on all patches in turn to all densities' values for each target.</summary>
    public Complex[] InOrderAsked(params Complex[][] sorted)
    {
        var values = new Complex[Targets.Length * sorted.Length];
        for (int place = 0; place < Targets.Length; place++)
        {
            for (int density = 0; density < sorted.Length; density++)
            {
                values[(Order.Items[place] * sorted.Length) + density] = sorted[density][place];
            }
        }

        return values;
    }

    /// <summary>
    /// A multipole sum needs the cells near to the patch's points. A sum by sources needs only its own.
    /// </summary>
    private async Task<PatchProblem> HaloAsync(ProblemPiece piece, Collectives patches) =>
        Kind == FieldKind.Near && !Accuracy.IsLocal ? await piece.OnWholeMeshAsync(patches)
        : !Accuracy.Multipole ? await piece.WithHaloAsync(patches, NearZone.Touching, [])
        : await piece.WithHaloAsync(
            patches,
            NearZone.Of(piece.Outline.Sample, Accuracy),
            await WorkerPool.RunAsync(() =>
                Array.ConvertAll(Order.Items[patches.Part.Of(Targets.Length)], point => new Extent(
                    Box.Around(Targets[point]),
                    0
                ))
            )
        );

    private async Task<Complex[][]> RunAsync(PatchProblem patch, Complex[][] own)
    {
        Complex[][] densities = await patch.NodalAsync(own);
        var values = patch.Formulation.Problem.HasSeveralBoundaries
            ? Array.ConvertAll(await new RegionFields(this, patch).SumAsync(densities), OwnPart)
            : await LayersAsync(patch, densities, Problems.Regions.Medium);
        return [.. values.Select(WithOffset)];

        Complex[] OwnPart(Complex[] all) =>
            Array.ConvertAll(Order.Items[patch.Mesh.Patches.Part.Of(Targets.Length)], target => all[target]);

        Complex[] WithOffset(Complex[] sums, int excitation) =>
            Kind == FieldKind.Near
            && patch.Formulation.Offset(excitation, densities[excitation]) is var offset
            && offset != 0
                ? Array.ConvertAll(sums, sum => sum + offset)
                : sums;
    }

    /// <summary>
    /// What <see cref="RunAsync(ProblemPiece, Complex[][], Collectives)"/> gives, for one region's layers without
    /// their images.
    /// </summary>
    public async Task<Complex[][]> LayersAsync(PatchProblem patch, Complex[][] densities, int region)
    {
        var (field, operands) = await WorkerPool.RunAsync(() => Prepare(patch, densities, region));
        return await field.ApplyAsync(operands, patch.Mesh.Patches.Cancellation);
    }

    private (ILinearOperator Field, Complex[][] Operands) Prepare(PatchProblem patch, Complex[][] densities, int region)
    {
        var (potentials, wave) = (
            patch.Formulation.Potentials(densities, region),
            patch.Formulation.Problem.WaveIn(region)
        );
        Space[] layers = Array.ConvertAll(potentials, potential => potential.Space);
        ILinearOperator field =
            Kind == FieldKind.Far
                ? new FarFieldOperator(layers, patch.Mesh, wave.Wavenumber, Targets, Accuracy.Quadrature)
                : new PointFieldOperator(Array.ConvertAll(layers, AtPoints), patch.Mesh, Accuracy)
                {
                    BySources = Accuracy is { IsLocal: true, Multipole: false },
                };
        return (field, Potential.Operands(potentials));

        PointValues AtPoints(Space space) => new(space, wave, Targets, Order) { Tolerance = Accuracy.Quadrature };
    }
}
