using AbemCluster.Geometry;

namespace AbemCluster.Operators;

/// <summary>The field of some densities at points or in directions.</summary>
internal interface IFieldEvaluator
{
    /// <summary>Scratch space for one thread: maps targets to values[target, density].</summary>
    Func<Point3[], Complex[,]> CreateWorker();
}
