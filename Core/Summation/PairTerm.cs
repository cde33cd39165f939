using AbemCluster.Integration;

namespace AbemCluster.Summation;

/// <summary>
/// A term of an operator between single cells, however close. The moments' trial functions are those of the basis's
/// parts in turn, and any more are ignored. W is integrated by parts, so it lacks terms on the cells' edges.
/// </summary>
/// <param name="Integrator">Serves one thread.</param>
/// <param name="FirstTest">Where its test functions begin. Those of a normal derivative come first.</param>
/// <param name="Tests">How many there are.</param>
/// <param name="Sign">The factor on the moments.</param>
internal sealed record PairTerm(IRowIntegrator Integrator, int FirstTest, int Tests, int Sign = 1);
