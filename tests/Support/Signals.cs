namespace AbemCluster.Tests.Support;

internal sealed record Span(
    string Process,
    string Trace,
    string Id,
    string Parent,
    string Name,
    Dictionary<string, string> Attributes
);

/// <summary>What an <see cref="OtlpSink"/> holds. The numbers are those of the fields in OTLP's definition.</summary>
internal static class Signals
{
    public static Span[] Spans(this OtlpSink sink) =>
        [
            .. sink.Items("trace")
                .Select(one => new Span(
                    one.Process,
                    one.Item.Hex(1),
                    one.Item.Hex(2),
                    one.Item.Hex(4),
                    one.Item.Text(5),
                    one.Item.Attributes(9)
                )),
        ];

    public static HashSet<string> Metrics(this OtlpSink sink) =>
        [.. sink.Items("metrics").Select(one => one.Item.Text(1))];

    public static (string Body, string? Job)[] Logs(this OtlpSink sink) =>
        [
            .. sink.Items("logs")
                .Select(one => (one.Item[5].First().Text(1), one.Item.Attributes(6).GetValueOrDefault("Job"))),
        ];

    /// <summary>
    /// All spans make one tree of job, levels, phases and patches, and each assembly spans so many processes.
    /// </summary>
    public static void AssertOneTrace(Span[] spans, int levels, int processes)
    {
        var byId = spans.ToDictionary(span => span.Id);
        var job = Assert.Single(spans, span => span.Parent == "");
        Assert.Equal("job", job.Name);
        Assert.All(spans, span => Assert.Equal(job.Trace, span.Trace));
        var paths = spans.ToLookup(Path);
        foreach (string path in (string[])["", "/prepare", "/assemble", "/solve", "/estimate", "/refine"])
        {
            Assert.Equal(levels, paths[$"job/level{path}"].Count());
        }

        foreach (
            string path in (string[])
                ["level/assemble/patch assemble", "level/estimate/patch estimate", "evaluate/patch evaluate"]
        )
        {
            Assert.Equal(processes, paths[$"job/{path}"].DistinctBy(span => span.Process).Count());
        }

        Assert.Equal(levels * processes, paths["job/level/assemble/patch assemble"].Count());

        string Path(Span span) => span == job ? span.Name : $"{Path(byId[span.Parent])}/{span.Name}";
    }

    private static IEnumerable<(string Process, Protobuf Item)> Items(this OtlpSink sink, string signal) =>
        from call in sink.Received
        where call.Path.Contains(signal, StringComparison.Ordinal)
        from resource in new Protobuf(call.Message)[1]
        from scope in resource[2]
        from item in scope[2]
        select (resource[1].Single().Attributes(1)["service.instance.id"], item);
}
