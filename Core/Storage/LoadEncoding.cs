using AbemCluster.Geometry;
using AbemCluster.Geometry.Sites;
using AbemCluster.Problems;

namespace AbemCluster.Storage;

/// <summary>
/// The tables, loads and velocity fields of a problem's conditions. Sites that fields share are written once.
/// </summary>
internal static class LoadEncoding
{
    public static ParcelWriter Loads(this ParcelWriter writer, IReadOnlyList<SurfaceCondition> conditions)
    {
        DataSites[] sites =
        [
            .. conditions.SelectMany(one => one.Loads).Select(load => load.Field?.Sites).OfType<DataSites>().Distinct(),
        ];
        writer.Each(sites, one =>
            writer
                .Array<Point3>(one.Nodes)
                .Optional(one as MeshSites, mesh =>
                    writer.Array<int>(mesh.Corners).Value(mesh.PerElement).Value(mesh.OnElements)
                )
        );
        foreach (var condition in conditions)
        {
            writer
                .Table(condition.Table)
                .Each(condition.Loads, load =>
                    writer
                        .Json(new LoadSettings(load.Amplitude.Real, load.Amplitude.Imaginary, load.Case, load.Axis))
                        .Table(load.Table)
                        .Optional(load.Field, field =>
                            writer.Json(FieldSettings.Of(field, sites)).Vectors(field.Vectors)
                        )
                );
        }

        return writer;
    }

    /// <summary>The conditions with their tables and loads.</summary>
    /// <exception cref="InvalidDataException">The arrays do not fit together.</exception>
    public static SurfaceCondition[] Loads(this ParcelReader reader, IReadOnlyList<SurfaceCondition> conditions)
    {
        DataSites[] sites = reader.Each(reader.Sites);
        return
        [
            .. conditions.Select(condition => condition with { Table = reader.Table(), Loads = reader.Each(Load) }),
        ];

        SurfaceLoad Load()
        {
            var stored = reader.Json<LoadSettings>();
            return new(new Complex(stored.Real, stored.Imaginary))
            {
                Case = stored.Case,
                Axis = stored.Axis,
                Table = reader.Table(),
                Field = reader.Optional(() => reader.Json<FieldSettings>().ToField(sites, reader.Vectors())),
            };
        }
    }

    private static ParcelWriter Table(this ParcelWriter writer, FrequencyTable? table) =>
        writer.Optional(table, one => writer.Json(one.Name).Array<double>(one.Hertz).Array<Complex>(one.Values));

    private static FrequencyTable? Table(this ParcelReader reader) =>
        reader.Optional(() =>
            new FrequencyTable(reader.Json<string>(), reader.Array<double>(), reader.Array<Complex>())
                is { Hertz: [_, ..] } table
            && table.Hertz.Length == table.Values.Length
                ? table
                : throw Damaged()
        );

    private static DataSites Sites(this ParcelReader reader)
    {
        Point3[] nodes = reader.Array<Point3>();
        return nodes is [] || !Array.TrueForAll(nodes, node => node.IsFinite) ? throw Damaged()
            : reader.Optional(() =>
                new MeshSites(nodes, reader.Array<int>(), reader.Value<int>(), reader.Value<bool>())
            )
                is not { } mesh
                ? new PointSites(nodes)
            : mesh.PerElement is 2 or 3 && ProblemSettings.AreElements(nodes, mesh.Corners, mesh.PerElement) ? mesh
            : throw Damaged();
    }

    private static InvalidDataException Damaged() => new("Its loads do not belong to their points or frequencies.");

    private sealed record LoadSettings(double Real, double Imaginary, string? Case, Point3? Axis) : StoredSettings;

    private sealed record FieldSettings(string Name, int Sites, double[] Hertz, int Derivatives, double Distance)
        : StoredSettings
    {
        public static FieldSettings Of(VelocityField field, DataSites[] all) =>
            new(field.Name, Array.IndexOf(all, field.Sites), field.Hertz, field.Derivatives, field.Distance);

        public VelocityField ToField(DataSites[] all, Complex[][] vectors) =>
            all.ElementAtOrDefault(Sites) is { } sites
            && vectors.Length == Math.Max(1, Hertz.Length)
            && vectors.All(one => one.Length == 3 * sites.Count)
                ? new(Name, sites, Hertz, vectors) { Derivatives = Derivatives, Distance = Distance }
                : throw Damaged();
    }
}
