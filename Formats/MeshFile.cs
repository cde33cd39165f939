using AbemCluster.Formats.Meshes;
using AbemCluster.Formats.Meshes.Cad;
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
    /// <summary>
    /// Reads a Gmsh, STL, OBJ, PLY, OFF, VTK or Nastran file, in metres. <see cref="Mesh.Repairs"/> lists what was
    /// mended. A file of lines alone gives a 2D mesh. Curved elements are made flat. A STEP, IGES or BREP file is
    /// read through the installed Gmsh, and keeps its curved surface and its own unit.
    /// </summary>
    /// <exception cref="InputException">The file is missing or damaged, or holds no usable surface.</exception>
    public static Mesh Read(string path) =>
        Read(path, MeshFormats.IsCad(path) ? SurfaceTreatment.Auto : SurfaceTreatment.Flat);

    /// <summary>The same, with the choice to keep curved elements or to round flat ones.</summary>
    /// <exception cref="InputException">The file is missing or damaged, or holds no usable surface.</exception>
    public static Mesh Read(string path, SurfaceTreatment surface) => Read(path, surface, new CadOptions());

    internal static Mesh Read(string path, SurfaceTreatment surface, CadOptions cad)
    {
        InputException.Unless(Enum.IsDefined(surface), $"There is no surface treatment {surface}.");
        var loose = ReadLoose(path, curved: surface != SurfaceTreatment.Flat, cad);
        return InputFile.Naming(path, () =>
        {
            var mesh = MeshBuilder.Build(loose);
            mesh = loose.StatedUnit is { } stated ? mesh.Scaled(Lengths.UnitFor(stated), stated) : mesh;
            return surface == SurfaceTreatment.Smooth ? mesh.Smoothed() : mesh;
        });
    }

    /// <summary>The file's triangles or segments, before any repair.</summary>
    internal static LooseMesh ReadLoose(string path, bool curved = false, CadOptions? cad = null) =>
        InputFile.Open(path, file => MeshFormats.Detect(file, path) switch
            {
                MeshFormat.Gmsh => GmshReader.Read(file).ToLooseMesh(curved),
                MeshFormat.Stl => StlReader.Read(file),
                MeshFormat.Obj => ObjReader.Read(file),
                MeshFormat.Ply => PlyReader.Read(file),
                MeshFormat.Off => OffReader.Read(file),
                MeshFormat.LegacyVtk => LegacyVtkReader.Read(file, curved),
                MeshFormat.XmlVtk => XmlVtkReader.Read(file).ToLooseMesh(curved),
                MeshFormat.Nastran => NastranReader.Read(file, path).ToLooseMesh(curved),
                var format => CadReader.Read(file, format, curved, cad ?? new()),
            });
}
