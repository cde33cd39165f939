using System.Text.Json.Serialization;
using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Jobs;
using AbemCluster.Levels;
using AbemCluster.Spooling;

namespace AbemCluster.Storage;

/// <summary>A <see cref="Job"/> at any stage as bytes, for a file, for Redis and for the wire.</summary>
internal static class Checkpoint
{
    public const int FormatVersion = 7;

    public static Parcel Of(Job job) => ChecksumFrame.Close(FormatVersion, writer => Write(writer, job));

    /// <exception cref="InvalidDataException">The checkpoint is damaged.</exception>
    /// <exception cref="InputException">
    /// The checkpoint is from a later release, or holds settings that are out of range.
    /// </exception>
    public static Job Read(Parcel parcel)
    {
        var (version, reader) = ChecksumFrame.Open(parcel);
        InputException.Unless(
            version <= FormatVersion,
            $"The checkpoint has format version {version}, but this release reads up to {FormatVersion}. Upgrade it."
        );
        var header = reader.Json<Header>();
        header.Options.Validate();
        var job = new Job(reader.Problem(version), header.Options, reader.Array<Point3>(), reader.Array<Point3>())
        {
            Name = header.Name,
            Notes = header.Notes,
            Views = header.Views,
            Sweep = header.Sweep,
            SweepMode = header.SweepMode,
            Sampling = header.Sampling,
            Start = header.Sampling is null ? [] : reader.Each(reader.Spooled<Complex>),
            Place = header.Place,
            InHertz = header.InHertz,
            Unit = header.Unit,
            Surface = header.Surface,
            CreaseAngle = header.CreaseAngle,
        };
        if (version < 3 && !job.Options.HasLimit)
        {
            job = job with { Options = job.Options with { MaxElements = EarlyLimit(job, header.Levels) } };
        }

        if (header.Levels.Count == 0)
        {
            job.Problem.Gaps = header.HasFacets ? reader.Facets(job.Problem.Mesh.Dimension) : job.Problem.Gaps;
            return job;
        }

        var given = new BaseMesh(job.Problem);
        var mesh = version < LevelEncoding.FirstVersion ? new(given) : reader.Mesh(given, version);
        var state = new LoopState(reader.LevelOn(mesh), header.Levels)
        {
            SingleAllowed = header.SingleAllowed,
            Spent = header.Spent,
            Hierarchy = reader.Each(reader.Rows),
            GivenElements = header.GivenElements ?? header.Levels[0].Elements,
            Amplification = header.Amplification,
        };
        if (version > 3)
        {
            state = reader.Estimates(state, given, version);
        }
        else if (header.HasHistory)
        {
            reader.SkipFieldHistory();
        }

        // Before version 3 there were fewer fields, so all are evaluated again.
        FieldValues? fields =
            header.HasFields && version > 2
                ? new(
                    reader.Array<Complex>(),
                    reader.Array<Complex>(),
                    reader.Array<Emission>(),
                    reader.Vectors(),
                    reader.Vectors(),
                    new(reader.Json<Cut>(), reader.Json<FieldPlane>(), reader.Array<Complex>(), reader.Array<Complex>())
                )
                : null;
        job.Problem.Gaps = header.HasFacets ? reader.Facets(job.Problem.Mesh.Dimension) : FacetGaps.None;
        state.Goal?.Mesh.Problem.Gaps = job.Problem.Gaps;
        if (header.Sampling is not null)
        {
            var coarse = reader.Each(reader.Spooled<Complex>);
            var sampled = reader.Optional(() =>
                new SampledFields(reader.Array<Complex>(), reader.Array<Complex>(), reader.Array<Complex>())
            );
            state = state.Goal is { } goal ? state with { Goal = goal with { Densities = coarse } } : state;
            fields = fields is null ? null : fields with { Sampled = sampled };
        }

        return Fits(state) && (fields is null || Fits(fields, job))
            ? job.At(state) with
            {
                Ending = header.Ending,
                Fields = fields,
            }
            : throw new InvalidDataException("Its solution does not belong to its mesh.");
    }

    /// <summary>The job in the first undamaged checkpoint; null if there is none.</summary>
    /// <param name="newestFirst">The places of the checkpoints.</param>
    /// <param name="name">Names a place for the user.</param>
    /// <param name="load">Loads the bytes at a place.</param>
    /// <param name="onDamage">Called with a message for each damaged checkpoint.</param>
    public static async Task<Job?> FirstWholeAsync<T>(
        IEnumerable<T> newestFirst,
        Func<T, string> name,
        Func<T, Task<Parcel>> load,
        Action<string> onDamage
    )
    {
        foreach (var place in newestFirst)
        {
            try
            {
                return Read(await load(place));
            }
            catch (InvalidDataException damage)
            {
                onDamage($"{name(place)} is damaged, and is passed over. {damage.Message}");
            }
        }

        return null;
    }

    private static void Write(ParcelWriter writer, Job job)
    {
        var (state, facets) = (job.State, job.FacetsToStore());
        writer
            .Json(
                new Header(job.Name, job.Notes, job.Options, state?.Levels ?? [])
                {
                    SingleAllowed = state?.SingleAllowed ?? true,
                    Spent = state?.Spent ?? default,
                    Ending = job.Ending,
                    HasFields = job.Fields is not null,
                    HasFacets = facets is not null,
                    Amplification = state?.Amplification,
                    GivenElements = state?.GivenElements,
                    Views = job.Views,
                    Sweep = job.Sweep,
                    SweepMode = job.SweepMode,
                    Sampling = job.Sampling,
                    Place = job.Place,
                    InHertz = job.InHertz,
                    Unit = job.Unit,
                    Surface = job.Surface,
                    CreaseAngle = job.CreaseAngle,
                }
            )
            .Problem(job.Problem)
            .Array<Point3>(job.Directions)
            .Array<Point3>(job.Points);
        if (job.Sampling is not null)
        {
            writer.Spooled(job.Start);
        }

        if (state is not null)
        {
            writer.Level(state.Last, job.Problem).Each(state.Hierarchy, writer.Rows).Estimates(state, job.Problem);
        }

        if (job.Fields is var (far, near, emissions, cuts, planes, sketch))
        {
            writer.Array<Complex>(far).Array<Complex>(near).Array<Emission>(emissions).Vectors(cuts).Vectors(planes);
            writer.Json(sketch.Cut).Json(sketch.Plane).Array<Complex>(sketch.Pattern).Array<Complex>(sketch.Slice);
        }

        writer.Facets(facets);
        if (job.Sampling is not null && state is not null)
        {
            writer
                .Spooled(state.Goal?.Densities ?? [])
                .Optional(job.Fields?.Sampled, one =>
                    writer.Array<Complex>(one.OfEmission).Array<Complex>(one.Far).Array<Complex>(one.InCavities)
                );
        }
    }

    /// <summary>The default limit on elements before format version 3, when a run had no default tolerance.</summary>
    private static int EarlyLimit(Job job, IReadOnlyList<LevelReport> levels) =>
        (int)
            Math.Max(
                (job.Problem.Mesh.Dimension == 3 ? 6000 : 2000) / job.Problem.PolynomialsPerElement,
                2 * (levels is [var first, ..] ? first.Elements : job.Options.FirstElements(job.Problem))
            );

    private static bool Fits(LoopState state) =>
        (
            state.Goal is not var (coarse, errors, contractions)
            || (errors.Count == coarse.ElementCount && contractions.Count == errors.Count)
        )
        && state.Levels.Any(level => level.EtaSquared is not null)
        && state.Levels.Index().All(level => level.Item.Level == level.Index);

    private static bool Fits(FieldValues fields, Job job) =>
        fields.Far.Length == (long)job.Directions.Length * job.Problem.Excitations.Count
        && fields.Near.Length == (long)job.Points.Length * job.Problem.Excitations.Count;

    private sealed record Header(
        string Name,
        IReadOnlyList<string> Notes,
        SolverOptions Options,
        IReadOnlyList<LevelReport> Levels
    )
    {
        public bool SingleAllowed { get; init; }

        public TimeSpan Spent { get; init; }

        public Ending? Ending { get; init; }

        public bool HasFields { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public bool HasFacets { get; init; }

        /// <summary>Whether a history of fields follows. Only format version 3 has one.</summary>
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public bool HasHistory { get; init; }

        public Amplification? Amplification { get; init; }

        public double? GivenElements { get; init; }

        public LengthUnit Unit { get; init; }

        public SurfaceTreatment Surface { get; init; } = SurfaceTreatment.Flat;

        public double? CreaseAngle { get; init; }

        public Views Views { get; init; } = new();

        public IReadOnlyList<double> Sweep { get; init; } = [];

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public SweepMode SweepMode { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public Sampling? Sampling { get; init; }

        public SweepPlace? Place { get; init; }

        public bool InHertz { get; init; }
    }
}
