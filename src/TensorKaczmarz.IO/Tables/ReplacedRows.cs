namespace TensorKaczmarz.IO;

/// <summary>A table's own rows with new values in some columns. Both stay the caller's to dispose.</summary>
internal sealed class ReplacedRows : RowSource
{
    private readonly RowSource own;
    private readonly AddedColumns replacements;
    private readonly int[] sources;
    private readonly double[] values;

    public ReplacedRows(RowSource own, ReplacedColumns replaced, double? rate)
    {
        this.own = own;
        replacements = replaced.Values;
        sources = replaced.SourcesOf(own.Columns.Count);
        values = new double[replaced.Places.Length];
        Columns = [.. own.Columns.Select((column, i) => sources[i] < 0 ? column : column with { Type = typeof(double) })];
        Rate = rate;
    }

    public override IReadOnlyList<TableColumn> Columns { get; }

    public override double? Rate { get; }

    public override DateTime? Start => own.Start;

    public override bool MoveNext()
    {
        bool hasRow = own.MoveNext();
        replacements.MoveInStep(hasRow);
        if (hasRow)
        {
            replacements.ReadRow().CopyTo(values);
        }

        return hasRow;
    }

    public override double Number(int column) => sources[column] < 0 ? own.Number(column) : values[sources[column]];

    public override object? Value(int column) => sources[column] < 0 ? own.Value(column) : Boxed(Number(column));

    public override void Dispose() { }
}
