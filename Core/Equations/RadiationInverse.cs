using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Preconditioners;
using AbemCluster.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Equations;

/// <summary>
/// Preconditions <see cref="CombinedField"/> by its inverse on a flat surface, an on-surface radiation condition. With
/// L the root of -Laplace - k^2, and the residuals r of the value equation and r' of the slope equation, the fields
/// behind and before the surface are u = (tau r + r') / (L + tau) and v = (Y r - r') / (L + Y). Then psi = v - u and
/// phi = (tau + Y) r - tau u - Y v. Where Y is large for the mesh, the limit is taken: v = r, and
/// phi = (L + tau) r + r' - tau u. A screen has such a v on both sides, and an interface counts as a screen that is
/// both soft and hard.
/// </summary>
internal sealed class RadiationInverse
{
    /// <summary>From this |Y| h on, an element counts as soft.</summary>
    private const double Yielding = 1.5;

    /// <summary>L over the multilevel sum for V.</summary>
    private const double OfMultilevel = 0.7;

    private readonly CombinedField formulation;
    private readonly Space dipoles,
        monopoles;
    private readonly PatchSpace space;
    private readonly Complex[] residual;
    private SparseShare? local;

    /// <summary>Terms -A^T B A: A turns the residuals into the data of a side, and B solves that side.</summary>
    private readonly List<(SparseShare Data, SchwarzShare Solve, SparseShare Back)> sides = [];

    private RadiationInverse(CombinedField formulation, PatchSpace space) =>
        (this.formulation, this.space, dipoles, monopoles, residual) = (
            formulation,
            space,
            formulation.Space.Dipoles,
            formulation.Space.Monopoles,
            new Complex[space.Basis.Count]
        );

    /// <summary>All patches call this.</summary>
    public static async Task<RadiationInverse> CreateAsync(CombinedField formulation, PatchSpace space)
    {
        var inverse = new RadiationInverse(formulation, space);
        inverse.local = await SparseShare.CreateAsync(space, inverse.ListLocalTerms);
        foreach (
            var (data, solve) in await WorkerPool.RunAsync(() =>
                inverse.SideProblems().Select(side => (side.Data, side.Solve.Build([]).ShareOf(space))).ToArray()
            )
        )
        {
            inverse.sides.Add(
                (
                    await SparseShare.CreateAsync(space, data),
                    solve,
                    await SparseShare.CreateAsync(space, add => data((row, column, value) => add(column, row, -value)))
                )
            );
        }

        return inverse;
    }

    /// <summary>The preconditioner, as a <see cref="SliceMap"/>.</summary>
    public async Task<Complex[]> ApplyAsync(Complex[] slice)
    {
        var sum = new Complex[slice.Length];
        space.Spread(slice, residual);
        await local!.AddProductAsync(residual, sum);
        foreach (var side in sides)
        {
            var data = new Complex[slice.Length];
            await side.Data.AddProductAsync(residual, data);
            await side.Back.AddProductAsync(await side.Solve.ApplyAsync(data), sum);
        }

        return sum;
    }

    private IEnumerable<(SparseEntries Data, Multilevel Solve)> SideProblems()
    {
        var (tau, k) = (formulation.Absorption, formulation.Problem.Wavenumber);
        if (Any(IsWall))
        {
            yield return (
                DataOf(dipoles, element => IsWall(element) ? (tau, 1) : (0, 0)),
                new RobinMultilevel(dipoles, k, _ => tau, isOutside: false)
            );
        }

        if (Any(IsFirm))
        {
            var firm = formulation.Space.DipolesOn(IsFirm);
            yield return (
                DataOf(firm, OutsideFactors),
                new RobinMultilevel(firm, k, element => IsFirm(element) ? Shift(element) : 0, isOutside: true)
            );
        }

        if (Any(IsSoft))
        {
            var soft = formulation.Space.MonopolesOn(IsSoft);
            yield return (SoftData(soft), new SingleLayerMultilevel(soft, k));
        }

        bool Any(Func<int, bool> holds) => Enumerable.Range(0, dipoles.Mesh.ElementCount).Any(holds);
    }

    /// <summary>The matrix, after the one that turns the means of r into its coefficients.</summary>
    private double[,] OfMeans(double[,] matrix) =>
        (CreateMatrix.DenseOfArray(matrix) * CreateMatrix.DenseOfArray(monopoles.Table.Projection)).ToArray();

    private bool IsWall(int element) => formulation.On(element).IsWall;

    private Complex Admittance(int element) => formulation.On(element).Admittance;

    /// <summary>The Y in the v of an element.</summary>
    private Complex Shift(int element) =>
        IsWall(element) ? Admittance(element) : -Sides(element) * formulation.On(element).OnDouble;

    private int Sides(int element) => formulation.On(element).WettedSides;

    private bool IsSoft(int element) =>
        formulation.On(element).HasSingle && Admittance(element).Magnitude * dipoles.Mesh.Size(element) >= Yielding;

    /// <summary>Whether the element has a v of its own.</summary>
    private bool IsFirm(int element) => IsWall(element) ? !IsSoft(element) : formulation.On(element).HasDouble;

    /// <summary>Calls use(element) for each element that has a part in the own rows.</summary>
    private void ForEach(Action<int> use) => Array.ForEach(space.ElementsOfOwnUnknowns, use);

    /// <summary>Calls use(element, unknown) for each unknown on each element.</summary>
    private static void ForEach(Space space, Action<int, int> use) =>
        Array.ForEach((0..space.Mesh.ElementCount).Indices(), element =>
        {
            for (int i = 0; i < space.Shape.Count; i++)
            {
                if (space.Unknown(element, i) is var unknown and not Space.NoUnknown)
                {
                    use(element, unknown);
                }
            }
        });

    private (Complex A, double B) OutsideFactors(int element) =>
        !IsFirm(element) ? (0, 0)
        : IsWall(element) ? (-Admittance(element), 1)
        : (0, Math.Sqrt(Sides(element)));

    /// <summary>The factor i cancels the term's sign.</summary>
    private SparseEntries SoftData(Space soft)
    {
        double[,] identity = CreateMatrix.DenseIdentity<double>(soft.Shape.Count).ToArray();
        return add => ForEach(element => ElementTerms.List(element, soft, soft, Factor(element), identity, add));

        Complex Factor(int element) => Complex.ImaginaryOne * Math.Sqrt(OfMultilevel * Sides(element));
    }

    /// <summary>From the residuals to a r + b r', tested with the functions of a part of the dipoles.</summary>
    private SparseEntries DataOf(Space tests, Func<int, (Complex A, double B)> factors)
    {
        var (lift, own) = (OfMeans(monopoles.Table.MixedGram), new double[tests.Count]);
        ForEach(tests, (element, unknown) => own[unknown] = formulation.On(element).Side * factors(element).B);
        return add =>
        {
            ForEach(element =>
                ElementTerms.List(element, tests, monopoles, factors(element).A, lift, (row, column, value) =>
                    add(row, column, tests.Scales[row] / monopoles.Scales[column] * value)
                )
            );
            foreach (var (unknown, factor) in own.Index().Where(entry => entry.Item != 0))
            {
                add(unknown, unknown, factor);
            }
        };
    }

    /// <summary>The terms with no L. On soft elements, r becomes continuous by its means at the nodes.</summary>
    private void ListLocalTerms(Action<int, int, Complex> add)
    {
        var (areas, around, raise) = (dipoles.Mesh.Areas, new double[dipoles.Count], OfMeans(monopoles.Table.Raising));
        ForEach(dipoles, (element, unknown) => around[unknown] += areas[element]);

        ForEach(element =>
        {
            Complex y = IsSoft(element) || !formulation.On(element).HasSingle ? 0 : Admittance(element),
                factor = IsWall(element) ? formulation.Absorption + y : Sides(element) * y;
            ElementTerms.List(
                element,
                monopoles,
                monopoles,
                factor / areas[element],
                monopoles.Table.Projection,
                (row, column, value) => add(row, column, value / (monopoles.Scales[row] * monopoles.Scales[column]))
            );
            ElementTerms.List(
                element,
                dipoles,
                monopoles,
                IsWall(element) && IsSoft(element) ? formulation.On(element).Side : 0,
                raise,
                (row, column, value) =>
                {
                    value /= around[row] * dipoles.Scales[row] * monopoles.Scales[column];
                    add(row, column, value);
                    add(column, row, value);
                }
            );
        });
    }
}
