using System.Globalization;
using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Jobs;

namespace AbemCluster.Formats.Sofa;

/// <summary>hrtf.sofa: impulse responses in the convention SimpleFreeFieldHRIR 1.0 of AES69.</summary>
internal static class SofaFile
{
    public const string Name = "hrtf.sofa";

    /// <summary>In metres. The format needs a distance even for plane waves.</summary>
    private const double FarAway = 100;

    public static void Write(string path, Job plan, ImpulseResponses responses)
    {
        using var file = new NetCdfFile(path);
        Array.ForEach(Attributes(plan, responses), attribute => file.Describe(attribute.Name, attribute.Text));
        (string Letter, int Length)[] dimensions =
        [
            ("I", 1),
            ("C", 3),
            ("R", 2),
            ("E", 1),
            ("N", responses.Samples[0].Length),
            ("M", responses.Sources.Length),
        ];
        Array.ForEach(dimensions, one => file.AddDimension(one.Letter, one.Length));

        (string, string)[] cartesian = [("Type", "cartesian"), ("Units", "metre")];
        double half = (Ears.Position(plan.Problem, 0) - Ears.Position(plan.Problem, 1)).Length / 2;
        file.Add("ListenerPosition", "IC", [0, 0, 0], cartesian);
        file.Add("ReceiverPosition", "RCI", [0, half, 0, 0, -half, 0], cartesian);
        file.Add(
            "SourcePosition",
            "MC",
            [.. responses.Sources.SelectMany(one => new[] { one.Azimuth, one.Elevation, one.Distance ?? FarAway })],
            ("Type", "spherical"),
            ("Units", "degree, degree, metre")
        );
        file.Add("EmitterPosition", "ECI", [0, 0, 0], cartesian);
        file.Add("ListenerUp", "IC", [0, 0, 1]);
        file.Add("ListenerView", "IC", [1, 0, 0], cartesian);
        file.Add("Data.IR", "MRN", [.. responses.Samples.SelectMany(samples => samples)]);
        file.Add("Data.SamplingRate", "I", [responses.SamplingRate], ("Units", "hertz"));
        file.Add("Data.Delay", "IR", [0, 0]);
        file.Close();
    }

    private static (string Name, string Text)[] Attributes(Job plan, ImpulseResponses responses)
    {
        string now = TimeProvider.System.GetUtcNow().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            subject = Path.GetFileNameWithoutExtension(plan.Name);
        return
        [
            ("Conventions", "SOFA"),
            ("Version", "1.0"),
            ("SOFAConventions", "SimpleFreeFieldHRIR"),
            ("SOFAConventionsVersion", "1.0"),
            ("APIName", "AbemCluster"),
            ("APIVersion", Summary.Version ?? ""),
            ("AuthorContact", ""),
            ("Organization", ""),
            ("License", "No license provided"),
            ("DataType", "FIR"),
            ("RoomType", "free field"),
            ("DateCreated", now),
            ("DateModified", now),
            ("Title", subject),
            ("DatabaseName", ""),
            ("ListenerShortName", subject),
            (
                "Comment",
                "Computed by boundary elements, relative to the free field at the origin, and delayed by "
                    + $"{responses.Delay} samples."
            ),
        ];
    }
}
