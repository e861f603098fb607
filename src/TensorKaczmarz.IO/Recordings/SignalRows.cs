namespace TensorKaczmarz.IO;

/// <summary>Some signals of one rate, whose samples a format reads a block of rows at a time.</summary>
internal abstract class SignalRows(SignalChoice choice) : RowSource
{
    private long rowsInBlock;
    private long rowsRead;

    public override IReadOnlyList<TableColumn> Columns => choice.Columns;

    public override double? Rate => choice.Rate;

    public override DateTime? Start => choice.Start;

    public override IReadOnlyList<string> Notes => choice.Notes;

    public override double Progress => (double)rowsRead / Math.Max(1, choice.RowCount);

    /// <summary>The current row's place in its block.</summary>
    protected long Row { get; private set; }

    public override bool MoveNext()
    {
        FileCancellation.Check();
        if (rowsRead == choice.RowCount)
        {
            return false;
        }

        Row++;
        if (Row >= rowsInBlock)
        {
            rowsInBlock = ReadBlock(rowsRead);
            Row = 0;
        }

        rowsRead++;
        return true;
    }

    /// <summary>Reads the block that starts at this row of the recording, and returns its number of rows.</summary>
    protected abstract long ReadBlock(long firstRow);
}
