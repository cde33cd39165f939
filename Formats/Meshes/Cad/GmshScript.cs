using System.Text;
using AbemCluster.Geometry;
using static System.FormattableString;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>
/// The script by which Gmsh imports, fuses and meshes a model. A script can run commands, so only fixed text and
/// numbers go into it.
/// </summary>
internal static class GmshScript
{
    /// <summary>The wanted size gives at most this many elements along the model's diagonal.</summary>
    private const int MostAcross = 40;

    public const string Model = "model",
        FaceList = "faces.txt",
        Poles = "poles.txt",
        Mesh = "surface.msh",
        UnfusedMesh = "unfused.msh";

    /// <summary>Survey writes a line for each face in faces(), which <see cref="FaceSurvey"/> reads.</summary>
    private const string Macros = $$"""
        Macro Clear
          Delete Physicals;
          Delete Model;
          SetFactory("OpenCASCADE");
        Return
        Macro Collect
          faces() = Surface{:};
          solids() = Volume{:};
          sheets() = faces();
          sheets() -= Abs(Boundary{ Volume{solids()}; });
        Return
        Macro Survey
          For i In {0 : #faces() - 1}
            f = faces(i);
            c() = CenterOfMass Surface{f};
            m() = MatrixOfInertia Surface{f};
            Printf("%g %.0f %g %.15g %.15g %.15g %.15g %.15g %.15g %.15g %.15g %.15g %.15g", stage, f, isSolid,
              Mass Surface{f}, c(0), c(1), c(2), m(0), m(4), m(8), m(1), m(2), m(5)) >> "{{FaceList}}";
          EndFor
        Return
        Macro Group
          For i In {0 : #faces() - 1}
            Physical Surface(faces(i)) = {faces(i)};
          EndFor
        Return
        """;

    /// <summary>The name of the copy of a STEP file for one bit of the codes of <see cref="StepFaces"/>.</summary>
    public static string Copy(int bit) => $"copy{bit}.step";

    public static string Write(string extension, int copies, MeshSizes sizes)
    {
        var script = new StringBuilder();
        script.AppendLine(Macros);
        script.AppendLine(Import(extension));
        script.AppendLine(Sizes(sizes));
        script.AppendLine(Meshing(extension, sizes.Order));
        for (int bit = 0; bit < copies; bit++)
        {
            // A call must be the last statement on its line.
            script.AppendLine(
                Invariant($"Call Clear;\nMerge \"{Copy(bit)}\";\nCall Collect;\nstage = {bit};\nCall Survey;")
            );
        }

        return script.AppendLine(Invariant($"""Printf("{FaceSurvey.End}") >> "{FaceList}";""")).ToString();
    }

    /// <summary>
    /// Loose faces are sewn across gaps of up to 1e-4 of the model, or a quarter of the narrowest face. Sewing drops
    /// the edges of no length at poles, which meshing needs; making a shell of such a face gives a copy that has them.
    /// Solids are cut where they meet, and the faces with a solid on both sides are left out.
    /// </summary>
    private static string Import(string extension) =>
        Invariant(
            $$"""
            SetFactory("OpenCASCADE");
            Geometry.OCCImportLabels = 0;
            Merge "{{Model}}{{extension}}";
            Call Collect;
            isSolid = 0;
            stage = {{FaceSurvey.Imported}};
            Call Survey;
            If (#faces() == 0)
              Printf("{{FaceSurvey.End}}") >> "{{FaceList}}";
              Abort;
            EndIf
            b() = BoundingBox Surface{faces()};
            size = Sqrt((b(3) - b(0))^2 + (b(4) - b(1))^2 + (b(5) - b(2))^2);
            imported = #faces();
            fused = 0;
            If (#solids() == 0 && #faces() > 1)
              gap = 1e-4 * size;
              For i In {0 : #faces() - 1}
                b() = BoundingBox Surface{faces(i)};
                area = Mass Surface{faces(i)};
                width = area / Sqrt((b(3) - b(0))^2 + (b(4) - b(1))^2 + (b(5) - b(2))^2);
                gap = Max(Min(gap, width / 4), 1e-7 * size);
              EndFor
              Call Clear;
              tolerance = Geometry.Tolerance;
              Geometry.Tolerance = gap;
              Geometry.OCCSewFaces = 1;
              Merge "{{Model}}{{extension}}";
              Geometry.OCCSewFaces = 0;
              Geometry.Tolerance = tolerance;
              Call Collect;
              For i In {0 : #faces() - 1}
                before() = Surface{:};
                Surface Loop(i + 1) = {faces(i)};
                after() = Surface{:};
                If (#after() > #before())
                  Delete { Surface{faces(i)}; }
                EndIf
              EndFor
            ElseIf (#solids() > 0 && #solids() + #sheets() > 1)
              curves() = Curve{:};
              curveCount = #curves();
              BooleanFragments{ Volume{solids()}; Surface{sheets()}; Delete; }{ }
              Call Collect;
              curves() = Curve{:};
              skin() = CombinedBoundary{ Volume{solids()}; };
              fused = #curves() != curveCount || #faces() != imported || #skin() + #sheets() != imported;
            EndIf
            Call Collect;
            stage = {{FaceSurvey.Meshed}};
            faces() = sheets();
            Call Survey;
            isSolid = 1;
            faces() = Abs(CombinedBoundary{ Volume{solids()}; });
            Call Survey;
            faces() += sheets();
            """
        );

    private static string Sizes(MeshSizes sizes)
    {
        string largest = double.IsFinite(sizes.Largest)
            ? Invariant($"Min(size / 2, {sizes.Largest:R} * Ceil(size / {MostAcross * sizes.Largest:R}))")
            : "size / 2";
        string fields = Invariant(
            $$"""
            Field[1] = Min;
            Field[1].FieldsList = {2 : {{sizes.Halved.Length + 1}}};
            Background Field = 1;
            """
        );
        return Invariant(
            $"""
            Mesh.AlgorithmSwitchOnFailure = {(sizes.MaySwitch ? 1 : 0)};
            Mesh.MeshSizeFromPoints = 0;
            Mesh.MeshSizeFromCurvature = {sizes.PerCircle};
            Mesh.MinimumCirclePoints = {sizes.PerCircle};
            Mesh.MeshSizeMax = {largest};
            Mesh.MeshSizeMin = Min({sizes.Smallest:R} * size, Mesh.MeshSizeMax);
            {string.Concat(sizes.Halved.Select((element, index) => Ball(index + 2, element)))}
            {(sizes.Halved is [] ? "" : fields)}
            """
        );
    }

    private static string Ball(int number, Simplex element) =>
        Invariant(
            $"""
            Field[{number}] = Ball;
            Field[{number}].XCenter = {element.Centroid.X:R};
            Field[{number}].YCenter = {element.Centroid.Y:R};
            Field[{number}].ZCenter = {element.Centroid.Z:R};
            Field[{number}].Radius = {element.Radius:R};
            Field[{number}].Thickness = 2 * size;
            Field[{number}].VIn = {element.LongestEdge / 2:R};
            Field[{number}].VOut = size;

            """
        );

    /// <summary>After fusing, a mesh of the faces as they were shows where each new face comes from.</summary>
    private static string Meshing(string extension, int order) =>
        Invariant(
            $$"""
            Mesh.MshFileVersion = 4.1;
            Mesh.Binary = 1;
            Call Group;
            curves() = Curve{:};
            Physical Curve(1) = {curves()};
            For i In {0 : #curves() - 1}
              length = Mass Curve{curves(i)};
              If (length < 1e-9 * size)
                ends() = PointsOf{ Curve{curves(i)}; };
                c() = Point{ends(0)};
                Printf("%.17g %.17g %.17g", c(0), c(1), c(2)) >> "{{Poles}}";
              EndIf
            EndFor
            Mesh 2;
            SetOrder {{order}};
            Save "{{Mesh}}";
            If (fused)
              Call Clear;
              Merge "{{Model}}{{extension}}";
              Call Collect;
              Call Group;
              Mesh 2;
              SetOrder 2;
              Save "{{UnfusedMesh}}";
            EndIf
            """
        );
}
