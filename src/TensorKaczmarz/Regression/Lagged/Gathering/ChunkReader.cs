using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Gives the next row of some recordings that follow one another. Returns false after the last.</summary>
internal delegate bool NextRecordedRow(Span<double> row, out bool startsRecording);

/// <summary>Cuts recordings into chunks. The last of each is the longest, so that none is too short to judge by.</summary>
internal static class ChunkReader
{
    /// <summary>The rows of every chunk but a recording's last.</summary>
    public const int ChunkRows = 4096;

    public static IEnumerable<RowChunk> Read(NextRecordedRow next, int width)
    {
        var held = new double[2 * ChunkRows * width];
        var row = new double[width];
        int rows = 0;
        long firstRow = 0;
        bool isFirst = true;
        RowChunk Cut(int count)
        {
            Cancellation.Check();
            var chunk = new RowChunk(held[..(count * width)], width, firstRow, isFirst);
            held.AsSpan(count * width, (rows - count) * width).CopyTo(held);
            rows -= count;
            firstRow += count;
            isFirst = false;
            return chunk;
        }

        while (next(row, out bool startsRecording))
        {
            if (startsRecording && rows > 0)
            {
                yield return Cut(rows);
                isFirst = true;
            }
            else if (rows == 2 * ChunkRows)
            {
                yield return Cut(ChunkRows);
            }

            row.CopyTo(held, rows * width);
            rows++;
        }

        if (rows > 0)
        {
            yield return Cut(rows);
        }
    }
}
