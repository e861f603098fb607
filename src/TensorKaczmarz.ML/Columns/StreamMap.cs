using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// New columns whose values need later rows too. The source is read once, through one cursor, so it may be a live one.
/// </summary>
/// <param name="schema">The input's.</param>
/// <param name="inputs">The columns that are read.</param>
/// <param name="outputs">The names and types of those that are added.</param>
/// <param name="open">Starts computing the new columns for one cursor.</param>
internal sealed class StreamMap(
    DataViewSchema schema,
    DataViewSchema.Column[] inputs,
    IEnumerable<(string, DataViewType)> outputs,
    Func<LookAhead, IStreamedValues> open
) : ColumnMap(schema, inputs, outputs)
{
    public override bool RowsStandAlone => false;

    public override DataViewRowCursor Extend(DataViewRowCursor input, IEnumerable<DataViewSchema.Column> activeColumns)
    {
        HashSet<int> active = IndicesOf(activeColumns);
        if (!HasNewColumn(active))
        {
            return new ExtendedRow(this, input, active, values: null);
        }

        var rows = new LookAhead(input, InputSchema.Where(column => active.Contains(column.Index)));
        IStreamedValues values = open(rows);
        return new ExtendedRow(this, new TrailingCursor(rows, values), active, values);
    }
}
