using AbemCluster.Formats;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Formats.Cad;

/// <summary>Gmsh makes the models. Its STEP files are in millimetres, and its BREP files have no unit.</summary>
public abstract class CadTestBase : MeshTestBase
{
    protected const string Cylinder = "Cylinder(1) = {0, 0, 0, 0, 0, 2, 1};";

    /// <summary>For a mesh without cavities.</summary>
    protected static void AssertSolid(Mesh mesh, double area, double volume, double tolerance = 1e-6)
    {
        Assert.True(mesh.IsClosed);
        Near.Relative(area, mesh.Area, tolerance);
        Near.Relative(volume, mesh.Bodies.Sum(body => body.Volume(mesh)), tolerance);
    }

    /// <summary>Each group's true area, in the square of a unit that is given in metres.</summary>
    protected static Dictionary<string, double> Areas(Mesh mesh, double unit = 1) =>
        mesh.Groups.ToDictionary(
            group => group.Name,
            group => group.Elements.Sum(element => mesh.TrueAreas[element]) / (unit * unit)
        );

    protected async Task<string> ModelAsync(string name, string shapes) =>
        (await GmshAsync($"SetFactory(\"OpenCASCADE\");\n{shapes}", (name, "")))[0];

    protected async Task<Mesh> MeshAsync(string shapes) => MeshFile.Read(await ModelAsync("model.brep", shapes));

    protected async Task<string> TextAsync(string name, string shapes) =>
        await File.ReadAllTextAsync(await ModelAsync(name, shapes));
}
