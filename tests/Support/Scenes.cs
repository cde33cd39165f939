namespace AbemCluster.Tests.Support;

/// <summary>Case files.</summary>
internal static class Scenes
{
    /// <summary>
    /// Half of a driven block with a fabric fin, and of a drop above it, on a ground in a lossy medium.
    /// </summary>
    public const string InThePlane = """
        k = 3
        attenuation = 0.5
        ground = "y=0"
        symmetry = "x=0"
        direction = [0, -1]
        bc = "hard"
        [[polygon]]
        corners = [[0, 1], [1, 1], [1, 0], [2, 0]]
        closed = false
        name = ["lid", "side", "side"]
        [[polygon]]
        corners = [[1, 1], [1.5, 1.5]]
        closed = false
        name = "fin"
        [[polygon]]
        corners = [[0, 2], [0.5, 2], [0, 3]]
        closed = false
        name = "drop"
        [[group]]
        name = "lid"
        velocity = 1e-3
        admittance = [1e-3, -1e-3]
        [[group]]
        name = "fin"
        transfer-impedance = [500, -100]
        [[group]]
        name = "drop"
        inside-density = 5
        inside-sound-speed = 250
        inside-attenuation = 2
        """;
}
