using System.Buffers;

namespace TensorKaczmarz.IO;

/// <summary>The rows that have been read and not yet written, as typed. A written row's memory serves a later one.</summary>
internal sealed class WaitingRows(int width)
{
    private readonly Queue<Row> waiting = [];
    private readonly Stack<Row> spare = [];

    public int Count => waiting.Count;

    public void AddCurrent(CsvRecords records)
    {
        Row row = spare.Count > 0 ? spare.Pop() : new Row(new ArrayBufferWriter<char>(), new int[width]);
        row.Text.ResetWrittenCount();
        for (int column = 0; column < width; column++)
        {
            row.Text.Write(records.Typed(column));
            row.CellEnds[column] = row.Text.WrittenCount;
        }

        waiting.Enqueue(row);
    }

    /// <summary>Writes the cells of the oldest row, and forgets it.</summary>
    public void WriteOldest(CsvWriter writer)
    {
        Row row = waiting.Dequeue();
        int start = 0;
        foreach (int end in row.CellEnds)
        {
            writer.WriteTyped(row.Text.WrittenSpan[start..end]);
            start = end;
        }

        spare.Push(row);
    }

    private sealed record Row(ArrayBufferWriter<char> Text, int[] CellEnds);
}
