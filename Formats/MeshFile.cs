using AbemCluster.Formats.Meshes;
using AbemCluster.Formats.Meshes.Gmsh;
using AbemCluster.Formats.Meshes.Nastran;
using AbemCluster.Formats.Meshes.Vtk;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats;

/// <summary>Mesh files from other tools.</summary>
public static class MeshFile
{
    /// <summary>
    /// Reads a Gmsh, STL, OBJ, PLY, OFF, VTK or Nastran file, in metres. <see cref="Mesh.Repairs"/> lists what was
    /// mended. A file of lines alone gives a 2D mesh.
    /// </summary>
    /// <exception cref="InputException">The file is missing or damaged, or holds no usable surface.</exception>
    public static Mesh Read(string path)
    {
        var loose = ReadLoose(path);
        return InputFile.Naming(path, () => MeshBuilder.Build(loose));
    }

    /// <summary>The file's triangles or segments, before any repair.</summary>
    internal static LooseMesh ReadLoose(string path) =>
        InputFile.Open(path, file => MeshFormats.Detect(file, path) switch
            {
                MeshFormat.Gmsh => GmshReader.Read(file),
                MeshFormat.Stl => StlReader.Read(file),
                MeshFormat.Obj => ObjReader.Read(file),
                MeshFormat.Ply => PlyReader.Read(file),
                MeshFormat.Off => OffReader.Read(file),
                MeshFormat.LegacyVtk => LegacyVtkReader.Read(file),
                MeshFormat.XmlVtk => XmlVtkReader.Read(file),
                _ => NastranReader.Read(file, path),
            });
}
