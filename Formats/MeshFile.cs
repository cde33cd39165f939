using AbemCluster.Formats.Meshes;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats;

/// <summary>Mesh files from other tools.</summary>
public static class MeshFile
{
    /// <summary>
    /// Reads a Gmsh (.msh), STL (.stl) or Wavefront (.obj) file, in metres. <see cref="Mesh.Repairs"/> lists what was
    /// mended. A Gmsh file of lines alone gives a 2D mesh.
    /// </summary>
    /// <exception cref="InputException">The file is missing or damaged, or holds no usable surface.</exception>
    public static Mesh Read(string path) =>
        InputFile.Read(path, bytes => Path.GetExtension(path).ToLowerInvariant() switch
            {
                ".msh" => GmshReader.Read(bytes),
                ".stl" => StlReader.Read(bytes),
                ".obj" => ObjReader.Read(bytes),
                _ => throw new InputException(
                    "The name does not say which mesh format this is. It must end in .msh, .stl or .obj."
                ),
            });
}
