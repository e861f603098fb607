using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Filters recordings of any length as they stream by, one output row for each input row.</summary>
public sealed class LaggedFilterTransformer : TensorTransformer
{
    private readonly LaggedModel model;

    internal LaggedFilterTransformer(LaggedModel model)
    {
        this.model = model;
        Targets = [.. model.Columns.LabelChannels.Zip(model.Scores, (name, score) => new TargetFit(name, score))];
    }

    /// <summary>False: an output row depends on the rows around it.</summary>
    public override bool IsRowToRowMapper => false;

    /// <summary>The most earlier rows that any output uses.</summary>
    public int Past => model.Filter.Shape.Past;

    /// <summary>The most later rows that any output uses.</summary>
    public int Future => model.Filter.Shape.Future;

    /// <summary>
    /// A copy of the weights, of shape inputs × outputs × taps. Tap k multiplies the row at t + <see cref="Future"/> − k.
    /// </summary>
    public Tensor3 Coefficients => model.Result.Solution.Clone();

    /// <summary>The report of all its solves together.</summary>
    public SolveResult Result => model.Result with { Solution = Coefficients };

    /// <summary>How well each target was fitted. Empty for a filter that a denoiser gave.</summary>
    public IReadOnlyList<TargetFit> Targets { get; }

    /// <summary>The rows whose targets it was fitted to.</summary>
    public long RowsUsed => model.RowsUsed;

    /// <summary>The others: those too near an end or a long gap, and those whose targets are missing or were left out.</summary>
    public long RowsSkipped => model.RowsSkipped;

    /// <summary>Those of the <see cref="TensorTransformer.Notes"/> that give reason to doubt the fit.</summary>
    public IReadOnlyList<string> Warnings => Array.AsReadOnly(model.Warnings);

    /// <summary>The columns that <c>Transform</c> filters.</summary>
    public IReadOnlyList<string> InputColumnNames => [.. model.Columns.Inputs.Select(column => column.Name)];

    /// <summary>The columns that <c>Transform</c> writes.</summary>
    public IReadOnlyList<string> OutputColumnNames => Array.AsReadOnly(model.Outputs);

    /// <summary>The column that marks recordings, if it was fitted with one. Data that lacks it is one recording.</summary>
    public string? GroupColumnName => model.Columns.Group;

    private protected override PayloadKind Kind => PayloadKind.LaggedFilter;

    /// <summary>An object that filters one stream of rows as they arrive.</summary>
    public LiveFilter StartLive() => new(model.Filter);

    /// <summary>
    /// A noise canceller that starts from this filter and goes on learning. The inputs are its references, and the labels its
    /// primaries, so its data needs both. It writes each label less its prediction.
    /// </summary>
    /// <param name="outputColumnNames">The columns to write, one for each label.</param>
    /// <param name="forgetting">As <see cref="NoiseCancellerOptions.Forgetting"/>.</param>
    /// <exception cref="ArgumentException">A label is also an input, or the filter is too long to adapt.</exception>
    public NoiseCancellerTransformer ToCanceller(string[] outputColumnNames, double? forgetting = null)
    {
        string[] outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        var setup = CancellerSetup.Of(model.Filter.Shape, forgetting, model.Filter);
        var canceller = new CancellerModel(outputs, model.Columns, setup);
        CancellerModel.RequireNames(outputs, canceller.References, canceller.Primaries);
        return new NoiseCancellerTransformer(canceller);
    }

    private protected override ColumnMap Bind(DataViewSchema schema) => Bind(schema, source: null);

    private protected override ColumnMap Bind(IDataView input) => Bind(input.Schema, input);

    private protected override IEnumerable<string> DescribeLosses() => [.. model.Warnings, .. model.Notes, .. model.Result.Notes];

    private protected override void Write(PayloadWriter writer) => model.Write(writer);

    private StreamMap Bind(DataViewSchema schema, IDataView? source)
    {
        FilterColumns columns = model.Columns;
        DataViewSchema.Column[] inputs = Schemas.Find(schema, InputColumnNames, "input", allowIntegers: true);
        Schemas.RequireWidths(inputs, columns.InputWidths);
        DataViewSchema.Column? group = GroupWatch.Find(schema, columns.Group);

        NumberDataViewType item = Schemas.OutputItemType(inputs.Select(column => Schemas.Holding(Schemas.ItemType(column.Type))));
        DataViewType TypeOf(ColumnLayout label) => label.IsVector ? new VectorDataViewType(item, label.Width) : item;
        IStreamedValues Open(LookAhead rows)
        {
            var reader = new RowReader(rows.Source, inputs, allowMissing: true, columns.InputWidths, source)
            {
                InfinityIsMissing = true,
            };
            return new FilteredRows(model, rows, reader, new GroupWatch(rows.Source, group));
        }

        DataViewSchema.Column[] read = group is null ? inputs : [.. inputs, group.Value];
        return new StreamMap(schema, read, model.Outputs.Zip(columns.Labels.Select(TypeOf)), Open);
    }
}
