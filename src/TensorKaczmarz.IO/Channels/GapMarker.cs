namespace TensorKaczmarz.IO;

/// <summary>Reads the value that marks a table's gaps as NaN, and ∞ too.</summary>
internal sealed class GapMarker(double? missing)
{
    // A recording's values are worked out from whole numbers, so they miss the decimals that a user writes by round-off.
    private const double RoundOff = 1e-9;

    public RowSource Mark(RowSource rows) => new MarkedRows(rows, missing ?? double.NaN);

    private sealed class MarkedRows(RowSource own, double missing) : RowSource
    {
        private readonly bool[] isSingle = [.. own.Columns.Select(column => column.Type == typeof(float))];
        private readonly double leeway = own.Rate is null || double.IsInfinity(missing) ? 0 : RoundOff * Math.Abs(missing);

        public override IReadOnlyList<TableColumn> Columns => own.Columns;

        public override double Progress => own.Progress;

        public override bool MoveNext() => own.MoveNext();

        public override double Number(int column)
        {
            double value = own.Number(column);
            bool isMarked = isSingle[column] ? (float)value == (float)missing : Math.Abs(value - missing) <= leeway;
            return isMarked || double.IsInfinity(value) ? double.NaN : value;
        }

        public override object? Value(int column) => own.Value(column);

        public override void Dispose() => own.Dispose();
    }
}
