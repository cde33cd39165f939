namespace AbemCluster.Problems;

/// <summary>The boundary integral equation that is solved.</summary>
public enum Equation
{
    /// <summary>Indirect, of the first kind: the scattered field is one layer potential.</summary>
    FirstKind,

    /// <summary>From Green's formula: the unknown is the scattered field's own trace. It needs closed bodies.</summary>
    Direct,
}
