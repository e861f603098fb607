using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// A fitted transformer of this library. It saves inside any chain with <c>ml.Model.Save</c>, and alone to a plain stream.
/// What it computes never changes, and it is safe to share between threads.
/// </summary>
public abstract class TensorTransformer : ITransformer
{
    private protected TensorTransformer() { }

    /// <inheritdoc/>
    public virtual bool IsRowToRowMapper => true;

    /// <summary>What this model skipped, guessed or clamped, in sentences for the user.</summary>
    public IReadOnlyList<string> Notes => [.. DescribeLosses()];

    private protected abstract PayloadKind Kind { get; }

    /// <summary>
    /// Reads a transformer that <see cref="Save(Stream)"/> wrote. Cast it to its own type to reach its members.
    /// </summary>
    /// <exception cref="InvalidDataException">The data is truncated, damaged, foreign or of a newer format.</exception>
    public static TensorTransformer Load(Stream stream) => TransformerLoader.Load(stream, environment: null);

    /// <summary>Writes this transformer in the library's own versioned format, which does not depend on ML.NET.</summary>
    public void Save(Stream stream) => ModelFormat.Write(stream, Kind, Write);

    void ICanSaveModel.Save(ModelSaveContext ctx) => MLNetInternals.Save(ctx, this);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return Bind(inputSchema).OutputSchema;
    }

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new MappedView(input, Bind(input));
    }

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema)
    {
        if (!IsRowToRowMapper)
        {
            throw new InvalidOperationException(
                $"{GetType().Name} needs the rows on both sides of the one it writes, so it cannot map rows one by one."
            );
        }

        ArgumentNullException.ThrowIfNull(inputSchema);
        return (RowMap)Bind(inputSchema);
    }

    /// <summary>Checks the schema and describes the new columns, as a <see cref="RowMap"/> if rows map one by one.</summary>
    private protected abstract ColumnMap Bind(DataViewSchema schema);

    /// <summary>The same, for a transformer that needs more of its data than a cursor tells.</summary>
    private protected virtual ColumnMap Bind(IDataView input) => Bind(input.Schema);

    private protected abstract IEnumerable<string> DescribeLosses();

    private protected abstract void Write(PayloadWriter writer);
}
