namespace TensorKaczmarz.IO;

/// <summary>A table's own rows, each followed by the next row of the added columns. Both stay the caller's to dispose.</summary>
internal sealed class JoinedRows(RowSource own, AddedColumns added, double? rate) : RowSource
{
    private readonly int ownCount = own.Columns.Count;
    private readonly double[] addedValues = new double[added.Names.Length];

    public override IReadOnlyList<TableColumn> Columns { get; } =
        [.. own.Columns, .. added.Names.Zip(added.Units, (name, unit) => new TableColumn(name, typeof(double), unit))];

    public override double? Rate => rate;

    public override DateTime? Start => own.Start;

    public override bool MoveNext()
    {
        bool hasRow = own.MoveNext();
        added.MoveInStep(hasRow);
        if (hasRow)
        {
            added.ReadRow().CopyTo(addedValues);
        }

        return hasRow;
    }

    public override double Number(int column) => column < ownCount ? own.Number(column) : addedValues[column - ownCount];

    public override object? Value(int column) => column < ownCount ? own.Value(column) : Boxed(Number(column));

    public override void Dispose() { }
}
