using AbemCluster.Formats.Meshes;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Meshes.Gmsh;
using AbemCluster.Formats.Meshes.Nastran;
using AbemCluster.Formats.Meshes.Vtk;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats;

/// <summary>Mesh files from other tools.</summary>
public static class MeshFile
{
    /// <summary>In degrees.</summary>
    internal const double DefaultCreaseAngle = 30;

    /// <summary>
    /// Reads a Gmsh, STL, OBJ, PLY, OFF, VTK or Nastran file, in metres. <see cref="Mesh.Repairs"/> lists what was
    /// mended. A file of lines alone gives a 2D mesh. Curved elements are made flat.
    /// </summary>
    /// <exception cref="InputException">The file is missing or damaged, or holds no usable surface.</exception>
    public static Mesh Read(string path) => Read(path, SurfaceTreatment.Flat);

    /// <summary>The same, with the choice to keep curved elements or to round flat ones.</summary>
    /// <exception cref="InputException">The file is missing or damaged, or holds no usable surface.</exception>
    public static Mesh Read(string path, SurfaceTreatment surface)
    {
        InputException.Unless(Enum.IsDefined(surface), $"There is no surface treatment {surface}.");
        var loose = ReadLoose(path, curved: surface != SurfaceTreatment.Flat);
        return InputFile.Naming(path, () => MeshBuilder.Build(loose));
    }

    internal static bool IsCad(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".step" or ".stp" or ".iges" or ".igs" or ".brep";

    /// <summary>The file's triangles or segments, before any repair.</summary>
    internal static LooseMesh ReadLoose(string path, bool curved = false) =>
        InputFile.Open(path, file => MeshFormats.Detect(file, path) switch
            {
                MeshFormat.Gmsh => GmshReader.Read(file).ToLooseMesh(curved),
                MeshFormat.Stl => StlReader.Read(file),
                MeshFormat.Obj => ObjReader.Read(file),
                MeshFormat.Ply => PlyReader.Read(file),
                MeshFormat.Off => OffReader.Read(file),
                MeshFormat.LegacyVtk => LegacyVtkReader.Read(file, curved),
                MeshFormat.XmlVtk => XmlVtkReader.Read(file).ToLooseMesh(curved),
                _ => NastranReader.Read(file, path).ToLooseMesh(curved),
            });
}
