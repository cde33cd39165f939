using AbemCluster.Adaptivity;
using static AbemCluster.Study.Experiment;

namespace AbemCluster.Study;

/// <summary>One plot against the number of elements: of eta^2, or of the condition number.</summary>
internal sealed record Chart(string Title, Experiment[] Experiments, bool OfCondition = false);

/// <summary>The paper's figures, each of two charts.</summary>
internal static class Programme
{
    private static readonly double[] All = [1, 2, 4, 8, 16],
        Few = [1, 8, 16],
        Thetas = [0.2, 0.4, 0.6, 0.8];

    public static (string Name, Chart Left, Chart Right)[] Figures { get; } =
    [
        ("soft-notch", Markings(Scene.SoftNotch, 1), Wavenumbers(Scene.SoftNotch, All)),
        ("soft-theta", Shares(Scene.SoftNotch, 1), Shares(Scene.SoftNotch, 16)),
        ("soft-convex", Markings(Scene.SoftConvex, 1), Wavenumbers(Scene.SoftConvex, All)),
        ("soft-condition", Conditions(Scene.SoftNotch, All), Conditions(Scene.SoftConvex, All)),
        ("hard-theta", Shares(Scene.HardNotch, 1), Conditions(Scene.HardNotch, Few)),
        ("hard-k", Wavenumbers(Scene.HardNotch, Few, theta: 0.2), Wavenumbers(Scene.HardNotch, Few)),
        ("sphere-marking", Markings(Scene.Sphere, 2), Markings(Scene.Sphere, 16)),
        ("sphere-theta", Shares(Scene.Sphere, 2), Wavenumbers(Scene.Sphere, All, uniform: false)),
    ];

    /// <summary>Each experiment once, and whether a chart needs its condition numbers.</summary>
    public static (Experiment Experiment, bool Condition)[] Runs { get; } =
    [
        .. from figure in Figures
        from chart in new[] { figure.Left, figure.Right }
        from experiment in chart.Experiments
        group chart.OfCondition by experiment into uses
        select (uses.Key, uses.Contains(true)),
    ];

    /// <summary>The rows of the table of elements per wavelength.</summary>
    public static Experiment[] Table { get; } =
    [.. Wavenumbers(Scene.SoftNotch, All).Experiments, .. Wavenumbers(Scene.SoftConvex, All).Experiments];

    private static string Name(Scene scene) =>
        scene switch
        {
            Scene.SoftNotch => "Soft L-shape, struck in the notch",
            Scene.SoftConvex => "Soft L-shape, struck on the convex side",
            Scene.HardNotch => "Hard L-shape, struck in the notch",
            _ => "Soft sphere",
        };

    private static Chart Markings(Scene scene, double k) =>
        new(
            $"{Name(scene)}, k = {k}",
            [Adaptive(scene, k), Adaptive(scene, k) with { Marking = MarkingStrategy.Doerfler }, Uniform(scene, k)]
        );

    private static Chart Shares(Scene scene, double k) =>
        new($"{Name(scene)}, k = {k}", [.. Thetas.Select(theta => Adaptive(scene, k, theta)), Uniform(scene, k)]);

    private static Chart Wavenumbers(Scene scene, double[] wavenumbers, double? theta = null, bool uniform = true) =>
        new(
            $"{Name(scene)}, θ = {Adaptive(scene, 1, theta).Theta}",
            [
                .. wavenumbers.Select(k => Adaptive(scene, k, theta)),
                .. wavenumbers.Where(_ => uniform).Select(k => Uniform(scene, k)),
            ]
        );

    private static Chart Conditions(Scene scene, double[] wavenumbers) =>
        Wavenumbers(scene, wavenumbers, uniform: false) with
        {
            OfCondition = true,
        };
}
