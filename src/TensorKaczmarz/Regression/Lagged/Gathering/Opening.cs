namespace TensorKaczmarz.Regression;

/// <summary>The first rows of the data, which are held so that a pass can learn how to treat the rest.</summary>
internal sealed class Opening
{
    private const int MostValues = 1 << 21;

    // A length that is chosen reaches at most so far, keeps the unknowns to about so many, and costs at most this part of a
    // recording's rows at each end.
    private const int LongestReach = 128;
    private const int MostUnknowns = 2048;
    private const int RowsPerReach = 10;

    // Where the length that is given has used up the unknowns, the other may still be this part of it.
    private const int GivenPerReach = 4;

    /// <summary>Takes chunks until it is full, and leaves the rest.</summary>
    public Opening(IEnumerator<RowChunk> chunks)
    {
        for (long values = 0; values < MostValues && chunks.MoveNext(); values += chunks.Current.Values.Length)
        {
            Chunks.Add(chunks.Current);
        }
    }

    public List<RowChunk> Chunks { get; } = [];

    public static long RowsForAnyReach(int? past, int? future) =>
        (long)(past ?? 0) + (future ?? 0) + (LongestReach * RowsPerReach);

    /// <summary>The longest length that is worth trying, where one is not given.</summary>
    public int ReachFor(int inputs, int? past, int? future)
    {
        long given = (long)(past ?? 0) + (future ?? 0);
        int openSides = past is null && future is null ? 2 : 1;
        long affordable = Math.Max(((MostUnknowns / inputs) - given) / openSides, given / GivenPerReach);
        long spareRows = Math.Max(0, TypicalLength() - given);
        return (int)Math.Min(Math.Min(LongestReach, affordable), spareRows / RowsPerReach);
    }

    public int[] EmptyColumns()
    {
        bool IsEmpty(int column) => Chunks.All(chunk => chunk.SortedSample(column, int.MaxValue) is []);
        return [.. Enumerable.Range(0, Chunks[0].Width).Where(IsEmpty)];
    }

    /// <summary>How to guess a missing input. The gaps in these rows themselves are bridged by the last value.</summary>
    public RowGuess FitGuess(LagShape shape)
    {
        var holding = new Lazy<RowGuess>(RowGuess.Holding(shape.Inputs));
        int order = Math.Min(GuessFit.OrderFor(shape.Inputs, Chunks.Sum(chunk => chunk.Rows)), TypicalLength() / RowsPerReach);
        var accumulator = new LagAccumulator(shape.WithLags(order, 0), holding, wild: null, new GatherTally());
        foreach (RowChunk chunk in Chunks)
        {
            RowChunk inputs = chunk.Without(WildValues.Find(chunk));
            for (int row = 0; row < inputs.Rows; row++)
            {
                // A target that is missing must not cost the row.
                inputs.Row(row)[shape.Inputs..].Clear();
            }

            accumulator.Add(inputs);
        }

        RecordingSums sums = accumulator.Finish();
        if (sums.Examples == 0)
        {
            return holding.Value;
        }

        return GuessFit.Forward(GuessFit.CovarianceOf(LagSums.Of(sums.Shape, sums.Folds)), shape.Inputs);
    }

    // The length of the recording that the median row is in.
    private int TypicalLength()
    {
        List<int> lengths = [];
        foreach (RowChunk chunk in Chunks)
        {
            if (chunk.StartsRecording)
            {
                lengths.Add(0);
            }

            lengths[^1] += chunk.Rows;
        }

        int rowsLeft = lengths.Sum() / 2;
        foreach (int length in lengths.Order())
        {
            rowsLeft -= length;
            if (rowsLeft < 0)
            {
                return length;
            }
        }

        return 0;
    }
}
