using AbemCluster.Fields;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>The fields at one wavenumber, solved or interpolated, and the tables that are made of them.</summary>
/// <param name="Job">It has the targets.</param>
/// <param name="Problem">The problem at that wavenumber.</param>
/// <param name="Fields">The fields.</param>
internal record FieldRecord(Job Job, ScatteringProblem Problem, FieldValues Fields)
{
    public const string FarField = "farfield.csv",
        Field = "field.csv",
        Excitations = "excitations.csv",
        Directivity = "directivity.csv",
        Hrtf = "hrtf.csv";

    /// <summary>For each point, whether it is in no fluid.</summary>
    public bool[] Hidden
    {
        get => field ??= PointsOutsideMedium.Of(Problem, Job.Points);
        init;
    }

    /// <summary>For each excitation. They come from the surface's values, so they cannot be interpolated.</summary>
    public virtual double[] AbsorbedPowers =>
        field ??= [
            .. Problem.Excitations.Select(_ =>
                Problem.ConditionsInUse.Any(condition => condition.Absorbs) ? double.NaN : 0
            ),
        ];

    /// <inheritdoc cref="FieldEvaluation.OfExcitation"/>
    public Complex[] Of(int excitation, Complex[] values) =>
        FieldEvaluation.OfExcitation(values, excitation, Problem.Excitations.Count);

    public virtual IEnumerable<ResultFile> Tables()
    {
        yield return new(FarField, csv => CsvTables.WriteFarField(csv, this));
        yield return new(Field, csv => CsvTables.WriteField(csv, this));
        yield return new(Excitations, csv => AcousticTables.WriteExcitations(csv, this));
        if (Job.Views.Cuts.Count > 0)
        {
            yield return new(Directivity, csv => AcousticTables.WriteDirectivity(csv, this));
        }

        if (Job.Views.HasEars)
        {
            yield return new(Hrtf, csv => AcousticTables.WriteTransferFunctions(csv, this));
        }
    }
}
