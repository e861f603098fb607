namespace TensorKaczmarz.Regression;

/// <summary>
/// The window of a canceller's references, less their centres. A <see cref="LiveFilter"/> with no outputs keeps it, and so
/// guesses the gaps and the rows beyond a recording's ends.
/// </summary>
internal sealed class ReferenceWindow
{
    private readonly LagShape shape;
    private readonly LiveFilter rows;
    private readonly double[] centres;

    // Without a fitted filter, a channel is centred on its first value.
    private readonly bool isFitted;
    private readonly bool[] isCentred;

    // The latest rows on end that had no gap.
    private int wholeRows;

    public ReferenceWindow(LagShape shape, RowFilter? fitted)
    {
        this.shape = shape;
        isFitted = fitted is not null;
        centres = fitted?.Centres ?? new double[shape.Inputs];
        isCentred = new bool[shape.Inputs];
        Spread = new RunningSpread(shape.Inputs);

        RowGuess forward = fitted?.Forward ?? RowGuess.Holding(shape.Inputs);
        RowGuess backward = fitted?.Backward ?? (forward with { IsBackward = true });
        rows = new LiveFilter(new RowFilter(shape with { Outputs = 0 }, [], centres, [], [], forward, backward));
    }

    public RunningSpread Spread { get; }

    public ReadOnlySpan<double> Values => rows.Window;

    /// <summary>Whether none of the values was guessed.</summary>
    public bool IsWhole => wholeRows == shape.Taps;

    /// <summary>Takes one row, and tells whether that completed a window.</summary>
    public bool TryStep(ReadOnlySpan<double> row)
    {
        if (!isFitted)
        {
            Centre(row);
        }

        bool hasGap = row.Contains(double.NaN);
        wholeRows = hasGap ? 0 : Math.Min(wholeRows + 1, shape.Taps);
        if (!hasGap)
        {
            Spread.Add(row);
        }

        return rows.TryStep(row, []);
    }

    /// <summary>Moves to the next of the last windows. Once there is none, it starts a new recording and returns false.</summary>
    public bool TryDrain()
    {
        wholeRows = 0;
        if (rows.TryDrain([]))
        {
            return true;
        }

        Array.Clear(isCentred);
        Spread.Clear();
        return false;
    }

    private void Centre(ReadOnlySpan<double> row)
    {
        for (int input = 0; input < row.Length; input++)
        {
            if (!isCentred[input] && !double.IsNaN(row[input]))
            {
                centres[input] = row[input];
                isCentred[input] = true;
            }
        }
    }
}
