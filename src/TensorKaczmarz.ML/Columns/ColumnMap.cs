using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// A transformer bound to one input schema: the columns it reads, those it adds, and how their values are made.
/// </summary>
internal abstract class ColumnMap
{
    private readonly DataViewSchema.Column[] inputs;

    protected ColumnMap(DataViewSchema schema, DataViewSchema.Column[] inputs, IEnumerable<(string, DataViewType)> outputs)
    {
        InputSchema = schema;
        this.inputs = inputs;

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

    /// <summary>False if a row's output depends on its neighbours, so that rows must stay in order and together.</summary>
    public abstract bool RowsStandAlone { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        HashSet<int> needed = IndicesOf(dependingColumns);
        if (HasNewColumn(needed))
        {
            needed.UnionWith(IndicesOf(inputs));
        }

        return InputSchema.Where(column => needed.Contains(column.Index));
    }

    /// <summary>The input with the new columns. The result moves the input, and disposes of it.</summary>
    public abstract DataViewRowCursor Extend(DataViewRowCursor input, IEnumerable<DataViewSchema.Column> activeColumns);

    protected static HashSet<int> IndicesOf(IEnumerable<DataViewSchema.Column> columns) =>
        [.. columns.Select(column => column.Index)];

    protected bool HasNewColumn(HashSet<int> indices) => indices.Any(index => index >= InputSchema.Count);
}
