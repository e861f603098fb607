namespace TensorKaczmarz.Restoration;

/// <summary>Stretches from all over a recording, gathered in one pass and in bounded memory. A short one is kept whole.</summary>
internal sealed class RowSample
{
    private const int MostPieces = 8;

    // Multiples of the golden ratio spread evenly over [0, 1), so the pieces of the lowest ranks spread over the recording.
    private const double GoldenRatio = 0.6180339887498949;

    private readonly List<Piece> kept = [];
    private readonly Piece?[] fullest;

    public RowSample(NextRow source, int channels)
    {
        Known = new long[channels];
        fullest = new Piece?[channels];
        var blocks = new BlockReader(source, channels, PieceRows(channels), margin: 0);
        for (long index = 0; blocks.TryRead(out Block block); index++)
        {
            Add(index, block.Rows.Slice(block.CoreStart, block.CoreEnd));
        }
    }

    public long Rows { get; private set; }

    /// <summary>The finite values of each channel in the whole recording.</summary>
    public long[] Known { get; }

    /// <summary>The rows that are held or solved at once: fewer if there are many channels.</summary>
    public static int PieceRows(int channels) => Math.Clamp((1 << 16) / channels, 512, 4096);

    /// <summary>Neighbouring pieces are joined. NaN marks every gap.</summary>
    public List<Excerpt> Stretches()
    {
        // A channel that is alive only briefly may have been passed over.
        List<Piece> pieces = [.. kept];
        foreach ((int channel, Piece? best) in fullest.Index())
        {
            if (best is not null && 2 * pieces.Sum(piece => piece.Known[channel]) < best.Known[channel])
            {
                pieces.Add(best);
            }
        }

        return
        [
            .. pieces
                .OrderBy(piece => piece.Index)
                .Index()
                .GroupBy(entry => entry.Item.Index - entry.Index, entry => entry.Item.Rows)
                .Select(Joined),
        ];
    }

    private Excerpt Joined(IEnumerable<Excerpt> run) =>
        new([.. run.SelectMany(rows => rows.All.ToArray())], run.Sum(rows => rows.Rows), Known.Length);

    private void Add(long index, Excerpt rows)
    {
        var piece = new Piece(index, rows, new int[rows.Channels]);
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int channel = 0; channel < rows.Channels; channel++)
            {
                bool isKnown = double.IsFinite(rows[row, channel]);
                piece.Known[channel] += isKnown ? 1 : 0;
                rows[row, channel] = isKnown ? rows[row, channel] : double.NaN;
            }
        }

        Rows += rows.Rows;
        for (int channel = 0; channel < rows.Channels; channel++)
        {
            Known[channel] += piece.Known[channel];
            fullest[channel] = piece.Known[channel] > (fullest[channel]?.Known[channel] ?? 0) ? piece : fullest[channel];
        }

        if (piece.Known.Any(count => count > 0))
        {
            kept.Add(piece);
        }

        if (kept.Count > MostPieces)
        {
            kept.Remove(kept.MaxBy(one => one.Index * GoldenRatio % 1)!);
        }
    }

    private sealed record Piece(long Index, Excerpt Rows, int[] Known);
}
