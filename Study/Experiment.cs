using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Study;

internal enum Scene
{
    /// <summary>The soft L-shape, struck in its notch.</summary>
    SoftNotch,

    /// <summary>The soft L-shape, struck from the opposite side.</summary>
    SoftConvex,

    HardNotch,
    Sphere,
}

/// <summary>One adaptive or uniform run of the paper. Uniform runs have the theta 1.</summary>
internal sealed record Experiment(Scene Scene, double Wavenumber, MarkingStrategy Marking, double Theta)
{
    public Point3 Direction =>
        Scene switch
        {
            Scene.Sphere => new(1, 0, 0),
            Scene.SoftConvex => new(1, -1, 0),
            _ => new(-1, 1, 0),
        };

    public ScatteringProblem Problem =>
        new(
            Scene == Scene.Sphere ? Shapes.Sphere() : Shapes.LShape(),
            Wavenumber,
            Scene == Scene.HardNotch ? BoundaryCondition.Hard : BoundaryCondition.Soft,
            new PlaneWave(Direction)
        );

    public static Experiment Uniform(Scene scene, double wavenumber) =>
        new(scene, wavenumber, MarkingStrategy.Uniform, 1);

    /// <summary>By default with the theta that the paper uses on that body.</summary>
    public static Experiment Adaptive(Scene scene, double wavenumber, double? theta = null) =>
        new(scene, wavenumber, MarkingStrategy.Expanded, theta ?? (scene == Scene.Sphere ? 0.5 : 0.4));
}
