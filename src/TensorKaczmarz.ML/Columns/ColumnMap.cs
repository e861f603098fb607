using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// A transformer bound to one input schema: the columns it reads, those it adds, and how their values are made.
/// </summary>
internal sealed class ColumnMap : IRowToRowMapper
{
    private readonly Func<DataViewRow, INewValues> open;

    public ColumnMap(
        DataViewSchema schema,
        DataViewSchema.Column[] inputs,
        IEnumerable<(string Name, DataViewType Type)> outputs,
        Func<DataViewRow, INewValues> open
    )
    {
        InputSchema = schema;
        Inputs = inputs;
        this.open = open;

        var builder = new DataViewSchema.Builder();
        builder.AddColumns(schema);
        foreach ((string name, DataViewType type) in outputs)
        {
            builder.AddColumn(name, type);
        }

        OutputSchema = builder.ToSchema();
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public DataViewSchema.Column[] Inputs { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        HashSet<int> needed = [.. dependingColumns.Select(column => column.Index)];
        bool needsNewColumn = needed.Any(index => index >= InputSchema.Count);
        if (needsNewColumn)
        {
            needed.UnionWith(Inputs.Select(column => column.Index));
        }

        return InputSchema.Where(column => needed.Contains(column.Index));
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        Extend(input, activeColumns);

    /// <summary>The input with the new columns. It moves when the input does, and moves the input if that is a cursor.</summary>
    public DataViewRowCursor Extend(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns)
    {
        HashSet<int> active = [.. activeColumns.Select(column => column.Index)];
        return new ExtendedRow(this, input, active);
    }

    /// <summary>Starts computing the new columns for one cursor or one mapped row.</summary>
    public INewValues Open(DataViewRow input) => open(input);
}
