using System.Numerics;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>What a file says of a face.</summary>
/// <param name="Names">Its own name, its colour, and the name of its body. It may have none.</param>
/// <param name="BoundsSolid">Whether it belongs to a shell that is meant to be closed.</param>
internal sealed record FaceLabel(string[] Names, bool BoundsSolid);

/// <summary>
/// The labels of a STEP file's faces. Gmsh reports neither the names of faces nor the entities that they come from. So
/// each label gets a code, and copy b of the file holds only the faces whose code has bit b, still in their places in
/// the assembly. The copies in which a face appears spell its code. All codes have equally many bits set, so a face
/// that is missed in a copy, or is taken for another, has no valid code.
/// </summary>
internal sealed class StepFaces
{
    private static readonly string[] Solids = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"],
        FaceTypes = ["ADVANCED_FACE", "FACE_SURFACE", "FACE"],
        Colours = ["COLOUR_RGB", "DRAUGHTING_PRE_DEFINED_COLOUR"];

    private readonly StepFile file;
    private readonly long[] bodies;
    private readonly ILookup<long, (long Face, int Code)> facesOfBody;
    private readonly Dictionary<int, FaceLabel> labels = [];

    public StepFaces(StepFile file)
    {
        (this.file, bodies) = (file, [.. file.All([.. Solids, "SHELL_BASED_SURFACE_MODEL"])]);
        var (colours, products) = (ColoursOfItems(), ProductsOfBodies());
        var kinds = (
            from body in bodies
            let bodyName = NameOf(body) ?? products.GetValueOrDefault(body)
            from face in file.Find(body, FaceTypes)
            let names = new[] { NameOf(face), colours.GetValueOrDefault(face), bodyName }.OfType<string>().Distinct()
            group (Body: body, Face: face) by (Names: string.Join('\n', names), IsSolid: file.Is(body, Solids))
        ).ToList();
        while (Codes().Count() < kinds.Count)
        {
            CopyCount++;
        }

        foreach (var (kind, code) in kinds.Zip(Codes()))
        {
            labels[code] = new(kind.Key.Names.Split('\n', StringSplitOptions.RemoveEmptyEntries), kind.Key.IsSolid);
        }

        facesOfBody = kinds
            .Zip(Codes(), (kind, code) => kind.Select(entry => (entry.Body, entry.Face, Code: code)))
            .SelectMany(entries => entries)
            .ToLookup(entry => entry.Body, entry => (entry.Face, entry.Code));
    }

    /// <summary>None are needed if all faces have one label.</summary>
    public int CopyCount { get; }

    /// <summary>The number of faces. A part that is used several times counts once.</summary>
    public int Count => facesOfBody.Sum(faces => faces.Count());

    public FaceLabel? LabelOf(int code) => labels.GetValueOrDefault(code);

    /// <summary>The file with loose faces for its bodies. Gmsh may crash on a shell without faces.</summary>
    public string Copy(int bit)
    {
        var (replaced, added, shell) = (new Dictionary<long, string>(), new List<string>(), file.FreeNumber());
        foreach (long body in bodies)
        {
            long[] faces = [.. facesOfBody[body].Where(face => (face.Code >> bit) % 2 == 1).Select(face => face.Face)];
            replaced[body] = faces is []
                ? "CARTESIAN_POINT('',(0.,0.,0.))"
                : $"SHELL_BASED_SURFACE_MODEL('',(#{shell}))";
            added.AddRange(faces is [] ? [] : [$"#{shell++}=OPEN_SHELL('',(#{string.Join(",\n#", faces)}))"]);
        }

        return file.With(replaced, added);
    }

    private IEnumerable<int> Codes() =>
        Enumerable.Range(0, 1 << CopyCount).Where(code => BitOperations.PopCount((uint)code) == CopyCount / 2);

    /// <summary>Null for what CAD programs write in the place of a name, and for numbers, which are Gmsh's.</summary>
    private string? NameOf(long id) =>
        file.Name(id) is { Length: > 0 } name
        && !name.Equals("NONE", StringComparison.OrdinalIgnoreCase)
        && !name.StartsWith("Open CASCADE STEP translator", StringComparison.Ordinal)
        && !name.TrimStart('#').All(char.IsAsciiDigit)
            ? name
            : null;

    /// <summary>A styled item refers to its styles first. One that overrides another is read later.</summary>
    private Dictionary<long, string> ColoursOfItems()
    {
        Dictionary<long, string> colours = [];
        foreach (long styled in file.All("STYLED_ITEM").Concat(file.All("OVER_RIDING_STYLED_ITEM")))
        {
            long[] parts = file.References(styled);
            int place = Array.FindIndex(parts, part => file.Is(part, FaceTypes));
            foreach (long colour in place > 0 ? file.Find(parts[0], Colours).Take(1) : [])
            {
                colours[parts[place]] = file.Numbers(colour) is [_, _, _] shares
                    ? $"#{Convert.ToHexStringLower([.. shares.Select(share => (byte)Math.Round(255 * share))])}"
                    : file.Name(colour);
            }
        }

        return colours;
    }

    /// <summary>
    /// A product's shape lists its bodies, or is tied to a shape that does. A tie with a placement refers to three
    /// entities, and leads to another product.
    /// </summary>
    private Dictionary<long, string> ProductsOfBodies()
    {
        var tied = (
            from tie in file.All("SHAPE_REPRESENTATION_RELATIONSHIP")
            let ends = file.References(tie)
            where ends.Length == 2
            from end in (int[])[0, 1]
            select (From: ends[end], To: ends[1 - end])
        ).ToLookup(tie => tie.From, tie => tie.To);
        Dictionary<long, string> products = [];
        foreach (long[] ends in file.All("SHAPE_DEFINITION_REPRESENTATION").Select(file.References))
        {
            if (
                ends is [var definition, var shape]
                && NameOf(file.Find(definition, "PRODUCT").FirstOrDefault()) is { } name
            )
            {
                tied[shape].Append(shape).SelectMany(file.References).ToList().ForEach(item => products[item] = name);
            }
        }

        return products;
    }
}
