using System.Runtime.InteropServices;

namespace TensorKaczmarz.IO;

/// <summary>
/// Rows of numbers that wait in a scratch file. A header states each signal's range before its first sample, and the rows can
/// be neither held in memory nor asked for twice.
/// </summary>
internal sealed class ValueSpool(OutputFile output, int width) : IDisposable
{
    private readonly FileStream file = output.OpenScratch();

    public ValueRange[] Ranges { get; } = [.. Enumerable.Range(0, width).Select(_ => new ValueRange())];

    public long RowCount { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            Ranges[i].Add(row[i]);
        }

        file.Write(MemoryMarshal.AsBytes(row));
        RowCount++;
    }

    /// <summary>Each row in turn, in one buffer.</summary>
    public IEnumerable<double[]> Rows()
    {
        file.Position = 0;
        var row = new double[width];
        for (long i = 0; i < RowCount; i++)
        {
            FileCancellation.Check();
            file.ReadExactly(MemoryMarshal.AsBytes(row.AsSpan()));
            yield return row;
        }
    }

    public void Dispose() => file.Dispose();
}
