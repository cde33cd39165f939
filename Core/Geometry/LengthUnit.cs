namespace AbemCluster.Geometry;

/// <summary>The unit of the coordinates in a mesh file.</summary>
public enum LengthUnit
{
    /// <summary>The unit of everything else.</summary>
    Metre,

    /// <summary>0.01 m.</summary>
    Centimetre,

    /// <summary>0.001 m.</summary>
    Millimetre,

    /// <summary>0.0254 m.</summary>
    Inch,
}
