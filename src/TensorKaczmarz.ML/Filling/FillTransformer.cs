using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>Writes its input columns with their gaps filled. Known values keep their bits, unless they are outliers.</summary>
public sealed class FillTransformer : TensorTransformer
{
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly IColumnFiller filler;

    internal FillTransformer(string[] outputs, string[] inputs, IColumnFiller filler)
    {
        this.outputs = outputs;
        this.inputs = inputs;
        this.filler = filler;
    }

    /// <summary>
    /// For scalar columns, each one's RMS error on known values that <c>Fit</c> hid, or NaN if it had too few.
    /// It is empty for vectors, where each <see cref="FilledRow"/> has its own.
    /// </summary>
    public IReadOnlyList<double> HeldBackErrors =>
        filler is StreamFiller stream ? [.. stream.Model.Channels.Select(channel => channel.Error)] : [];

    /// <summary>For scalar columns, the method in words. It is null for vectors, where each row gets its own.</summary>
    public string? Method => (filler as StreamFiller)?.Model.Method;

    /// <summary>False only for scalar columns, where a row needs its neighbours.</summary>
    public override bool IsRowToRowMapper => filler is RowFiller;

    private protected override PayloadKind Kind => PayloadKind.Fill;

    /// <summary>As <see cref="TensorTransformer.Transform"/>, and tells where the gaps and the outliers were.</summary>
    /// <param name="input">The data.</param>
    /// <param name="onRow">Told of each row that had either, as each cursor over the outputs comes to it, on its thread.</param>
    public IDataView Transform(IDataView input, Action<FilledRow> onRow)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(onRow);
        return new MappedView(input, Bind(input.Schema, input, onRow));
    }

    internal static FillTransformer Read(PayloadReader reader)
    {
        (string[] outputs, string[] inputs) = ChannelColumns.ReadNames(reader);
        int columns = inputs.Length;
        IColumnFiller filler = reader.ReadFlag() ? RowFiller.Read(reader, columns) : StreamFiller.Read(reader, columns);
        return new FillTransformer(outputs, inputs, filler);
    }

    private protected override ColumnMap Bind(DataViewSchema schema) => Bind(schema, source: null, onRow: null);

    private protected override ColumnMap Bind(IDataView input) => Bind(input.Schema, input, onRow: null);

    private protected override IEnumerable<string> DescribeLosses() => filler.Notes;

    private protected override void Write(PayloadWriter writer)
    {
        writer.WriteList(outputs, writer.WriteText);
        writer.WriteList(inputs, writer.WriteText);
        writer.Write(IsRowToRowMapper);
        filler.Write(writer);
    }

    private ColumnMap Bind(DataViewSchema schema, IDataView? source, Action<FilledRow>? onRow) =>
        filler.Bind(new FillBinding(schema, Schemas.Find(schema, inputs, "input", allowIntegers: true), outputs, source, onRow));
}
