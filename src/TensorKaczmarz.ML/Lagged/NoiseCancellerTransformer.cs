using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// Cancels noise in recordings of any length as they stream by, one output row for each input row. Each cursor and each recording
/// runs a <see cref="NoiseCanceller"/> of its own from the start, so the transformer itself never changes.
/// </summary>
public sealed class NoiseCancellerTransformer : TensorTransformer
{
    private readonly CancellerModel model;

    internal NoiseCancellerTransformer(CancellerModel model) => this.model = model;

    /// <summary>False: an output row depends on all the rows before it.</summary>
    public override bool IsRowToRowMapper => false;

    /// <summary>The columns that <c>Transform</c> reads: the references, and then the primaries.</summary>
    public IReadOnlyList<string> InputColumnNames => [.. model.References, .. model.Primaries];

    /// <summary>The columns that <c>Transform</c> writes, one for each primary.</summary>
    public IReadOnlyList<string> OutputColumnNames => Array.AsReadOnly(model.Outputs);

    /// <summary>The column that marks recordings, if it has one. Data that lacks it is one recording.</summary>
    public string? GroupColumnName => model.Columns.Group;

    private protected override PayloadKind Kind => PayloadKind.NoiseCanceller;

    /// <summary>An object that cleans one stream of rows as they arrive.</summary>
    public NoiseCanceller StartLive() => new(model.Setup);

    private protected override ColumnMap Bind(DataViewSchema schema) => Bind(schema, source: null);

    private protected override ColumnMap Bind(IDataView input) => Bind(input.Schema, input);

    private protected override IEnumerable<string> DescribeLosses() => [];

    private protected override void Write(PayloadWriter writer) => model.Write(writer);

    private StreamMap Bind(DataViewSchema schema, IDataView? source)
    {
        FilterColumns columns = model.Columns;
        DataViewSchema.Column[] values = CancellerModel.Find(schema, model.References, model.Primaries);
        int[] widths = [.. columns.Inputs.Concat(columns.Labels).Select(column => column.Width)];
        Schemas.RequireWidths(values, widths);
        DataViewSchema.Column? group = GroupWatch.Find(schema, columns.Group);

        NumberDataViewType item = Schemas.OutputItemType(values.Select(column => Schemas.Holding(Schemas.ItemType(column.Type))));
        DataViewType TypeOf(ColumnLayout primary) => primary.IsVector ? new VectorDataViewType(item, primary.Width) : item;
        IStreamedValues Open(LookAhead rows)
        {
            var reader = new RowReader(rows.Source, values, allowMissing: true, widths, source) { InfinityIsMissing = true };
            return new CleanedRows(model, rows, reader, new GroupWatch(rows.Source, group));
        }

        DataViewSchema.Column[] read = group is null ? values : [.. values, group.Value];
        return new StreamMap(schema, read, model.Outputs.Zip(columns.Labels.Select(TypeOf)), Open);
    }
}
