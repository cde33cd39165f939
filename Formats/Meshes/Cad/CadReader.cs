using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>STEP, IGES and BREP, through the user's Gmsh.</summary>
internal sealed class CadReader(CadFile file, GmshFolder folder)
{
    /// <summary>In metres. Gmsh gives a model that states its unit in this one.</summary>
    private const double GmshUnit = 1e-3;

    private const int CurvedPerCircle = 12,
        RoughPerCircle = 10,
        FlatPerCircle = 24,
        MostRuns = 4;

    /// <summary>A part of the model's diagonal. Curvature alone would shrink elements to nothing at a tip.</summary>
    private const double FirstSmallest = 1.0 / 64;

    /// <summary>Relative to the largest face: a length that counts as none.</summary>
    private const double Rounding = 1e-7;

    /// <summary>From the first run's survey of the faces.</summary>
    private FaceGroups? groups;
    private double size;

    /// <summary>From Gmsh's unit to that of the mesh.</summary>
    private double Scale => file.Unit is { } unit ? GmshUnit / Lengths.UnitFor(unit).Metres() : 1;

    /// <summary>The positions are in the file's unit, or in metres if that is one such as the foot.</summary>
    public static LooseMesh Read(Stream stream, MeshFormat format, bool curved, CadOptions options)
    {
        var file = CadFile.Read(stream, format);
        using var folder = new GmshFolder(options.Gmsh ?? GmshProgram.Find(Environment.GetEnvironmentVariable));
        double largest = options.Size / (file.Unit is null ? options.Unit.Metres() : GmshUnit);
        var reader = new CadReader(file, folder);
        return reader.ToLooseMesh(
            reader.Mesh(
                curved
                    ? new(ChartFit.Degree, options.IsRough ? RoughPerCircle : CurvedPerCircle, largest, FirstSmallest)
                    : new(1, FlatPerCircle, largest, FirstSmallest / 4)
            )
        );
    }

    /// <summary>Meshes the model again and again, finer each time, until the charts follow it.</summary>
    private Meshing Mesh(MeshSizes first)
    {
        folder.Write(GmshScript.Model + file.Extension, file.Text);
        for (int bit = 0; bit < file.Faces?.CopyCount; bit++)
        {
            folder.Write(GmshScript.Copy(bit), file.Faces.Copy(bit));
        }

        var (best, failure, sizes) = (default(Meshing), "", (MeshSizes?)first);
        for (int run = 0; run < MostRuns && sizes is not null; run++)
        {
            try
            {
                (var meshing, failure) = Run(sizes);
                best = meshing is null || meshing.Deviation > best?.Deviation ? best : meshing;
                sizes = meshing is null ? sizes.Finer() with { MaySwitch = run == MostRuns - 2 } : meshing.Finer(sizes);
            }
            catch (InputException) when (best is not null)
            {
                // Gmsh crashed or took too long at the finer sizes. The coarser mesh knows its own deviations.
                break;
            }
        }

        return best ?? throw new InputException($"{failure} Repair or simplify the model, or mesh it yourself.");
    }

    /// <summary>A mesh, or why there is none at these sizes.</summary>
    private (Meshing? Meshing, string Failure) Run(MeshSizes sizes)
    {
        int copies = groups is null ? file.Faces?.CopyCount ?? 0 : 0;
        string? error = folder.Run(GmshScript.Write(file.Extension, copies, sizes));
        var survey = folder.Take(GmshScript.FaceList, FaceSurvey.Read);
        string says = error is null ? "" : $" Gmsh says: {error.TrimEnd('.')}.";
        InputException.Unless(
            survey is { Originals.Length: > 0 } || (survey is not null && error is null),
            $"Gmsh could not read it.{says}"
        );
        InputException.Unless(
            survey!.Originals.Length > 0,
            "The model has no faces. Export its solids or surfaces. For a 2D problem, mesh its curves with 'gmsh -1'."
        );
        (groups, size) = (groups ?? new(survey, file.Faces), survey.Originals.Max(face => face.Size));
        var (mesh, unfused) = (Take(GmshScript.Mesh), Take(GmshScript.UnfusedMesh));
        var poles = folder.Take(GmshScript.Poles, FaceSurvey.ReadPoles) ?? [];
        var faces = survey[FaceSurvey.Meshed].Where(face => face.Area > Math.Pow(Rounding * size, 2));
        if (faces.FirstOrDefault(face => mesh?.ElementsOfFace.Contains(face.Number) == false) is { } bare)
        {
            return (null, $"Gmsh could not mesh the face around {Place(bare.Centre)}.{says}");
        }

        if (error is not null || mesh is not { Count: > 0 })
        {
            return (null, $"Gmsh could not mesh it.{says}");
        }

        mesh = Tips.Mend(mesh, poles, sizes.Order);
        return mesh.Doubled is [var doubled, ..]
            ? (null, $"Gmsh could not mesh the slender part at {Place(mesh[doubled].A)}.")
            : (new(survey, mesh, unfused, sizes.Order > 1 ? ChartFit.Of(mesh) : null), "");

        FaceMesh? Take(string name) => folder.Take(name, stream => error is null ? FaceMesh.Read(stream) : null);
    }

    private LooseMesh ToLooseMesh(Meshing meshing)
    {
        var origins = groups!.Trace(meshing.Mesh, meshing.Unfused);
        CheckSolidsAreClosed(meshing, origins);
        var all = groups.Groups(origins);
        return new(Array.ConvertAll(meshing.Mesh.Vertices, vertex => Scale * vertex), meshing.Mesh.Corners)
        {
            Atlas = meshing.Atlas?.Scaled(Scale),
            StatedUnit = file.Unit,
            Groups = all,
            EmptyGroups = new(groups.Hidden(all), "It lies inside the fused solids."),
            Repairs = [.. Notes(meshing, groups.Untraced(origins))],
        };
    }

    /// <summary>A point of Gmsh's in the unit of the mesh, without the rounding around a coordinate of 0.</summary>
    private string Place(Point3 point)
    {
        return Lengths.Place(Scale * new Point3(Clean(point.X), Clean(point.Y), Clean(point.Z)), Scale * size);

        double Clean(double x) => Math.Abs(x) > Rounding * size ? x : 0;
    }

    private void CheckSolidsAreClosed(Meshing meshing, FaceGroups.Origin[] origins)
    {
        var (mesh, rim) = (meshing.Mesh, meshing.Mesh.RimSides.ToLookup(side => side / 3));
        var open = Array.FindAll(origins, face => face.BoundsSolid && face.Elements.Any(rim.Contains));
        if (open is [])
        {
            return;
        }

        var sides = open.SelectMany(face => face.Elements).SelectMany(element => rim[element]);
        var box = Box.Around([.. sides.Select(side => mesh[side / 3][side % 3])]);
        int[] numbers = [.. open.SelectMany(face => face.Numbers).Distinct().Order()];
        throw new InputException(
            "A solid is not closed: a face is missing, or its faces do not meet. The open edges lie between "
                + $"{Place(box.Low)} and {Place(box.High)}, on the "
                + $"face{(numbers.Length == 1 ? "" : "s")} {string.Join(", ", numbers.Take(10))}"
                + $"{(numbers.Length > 10 ? ", ..." : "")}. Close it, or export it as surfaces if it is a thin sheet."
        );
    }

    private IEnumerable<string> Notes(Meshing meshing, FaceGroups.Origin[] untraced)
    {
        if (meshing.Unfused is not null)
        {
            yield return "Solids that touch or overlap were fused, and the faces between them left out.";
        }

        if (file.Faces?.Count - meshing.Survey.Originals.Length is > 0 and var lost)
        {
            yield return $"Faces of the file that Gmsh did not import: {lost}. Check that no body is missing.";
        }

        if (untraced is [var first, ..])
        {
            yield return $"Faces whose names or numbers were lost: {untraced.Length}, the first at "
                + $"{Place(meshing.Mesh[first.Elements[0]].Centroid)}.";
        }

        if (meshing.IsInexact)
        {
            int worst = meshing.Atlas!.Deviations.Index().MaxBy(entry => entry.Item).Index;
            yield return $"The elements miss the CAD surface by {Scale * meshing.Deviation:G2} on average, and by "
                + $"{Scale * meshing.Atlas.Deviations[worst]:G2} at {Place(meshing.Mesh[worst].Centroid)}.";
        }
    }
}
