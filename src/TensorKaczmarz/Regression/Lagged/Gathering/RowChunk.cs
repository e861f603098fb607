namespace TensorKaczmarz.Regression;

/// <summary>Successive rows of one recording. Each holds its inputs and then its targets, with NaN in the gaps.</summary>
/// <param name="Values">Row after row.</param>
/// <param name="Width">The values in a row.</param>
/// <param name="FirstRow">The place of its first row in all the data, from 0.</param>
/// <param name="StartsRecording">Whether the rows before it are another recording's.</param>
internal sealed record RowChunk(double[] Values, int Width, long FirstRow, bool StartsRecording)
{
    public int Rows => Values.Length / Width;

    public Span<double> Row(int row) => Values.AsSpan(row * Width, Width);

    /// <summary>A copy in which some values are missing.</summary>
    public RowChunk Without(List<int> places)
    {
        double[] copy = [.. Values];
        places.ForEach(place => copy[place] = double.NaN);
        return this with { Values = copy };
    }

    /// <summary>The known values of a column at some rows spread evenly over the chunk, in rising order.</summary>
    public double[] SortedSample(int column, int most)
    {
        // An odd step keeps clear of the commonest periods.
        int step = (Rows / most) | 1;
        List<double> known = [];
        for (int at = column; at < Values.Length; at += step * Width)
        {
            if (double.IsFinite(Values[at]))
            {
                known.Add(Values[at]);
            }
        }

        known.Sort();
        return [.. known];
    }
}
