using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>New columns whose values come from their own row alone.</summary>
/// <param name="schema">The input's.</param>
/// <param name="inputs">The columns that are read.</param>
/// <param name="outputs">The names and types of those that are added.</param>
/// <param name="open">Starts computing the new columns for one cursor or one mapped row.</param>
internal sealed class RowMap(
    DataViewSchema schema,
    DataViewSchema.Column[] inputs,
    IEnumerable<(string, DataViewType)> outputs,
    Func<DataViewRow, INewValues> open
) : ColumnMap(schema, inputs, outputs), IRowToRowMapper
{
    public override bool RowsStandAlone => true;

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        ExtendRow(input, IndicesOf(activeColumns));

    public override DataViewRowCursor Extend(DataViewRowCursor input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        ExtendRow(input, IndicesOf(activeColumns));

    private ExtendedRow ExtendRow(DataViewRow input, HashSet<int> active) =>
        new(this, input, active, HasNewColumn(active) ? open(input) : null);
}
