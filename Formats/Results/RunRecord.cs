using AbemCluster.Adaptivity;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>Values at targets: all excitations for the first target, then for the second, and so on.</summary>
internal sealed record FieldTable(Point3[] Targets, Complex[] Values);

/// <summary>Everything that goes into a result folder.</summary>
/// <param name="Input">The mesh file or the shape, as the user named it.</param>
/// <param name="Options">The options, with the default limit filled in.</param>
/// <param name="Solution">The last level and the history.</param>
/// <param name="FarField">The far field in unit directions.</param>
/// <param name="Field">The scattered field at points.</param>
/// <param name="Notes">The repairs and warnings that the user was shown.</param>
internal sealed record RunRecord(
    string Input,
    SolverOptions Options,
    Solution Solution,
    FieldTable FarField,
    FieldTable Field,
    IReadOnlyList<string> Notes
);
