namespace AbemCluster.Problems;

internal enum FieldKind
{
    /// <summary>F in u ~ F exp(ikr) / r, for unit directions.</summary>
    Far,

    /// <summary>The scattered field at points.</summary>
    Near,
}
