namespace TensorKaczmarz.Regression;

/// <summary>
/// Tells a sudden change of the filter from a burst of signal, since both raise the error. A challenger learns from new rows
/// alone, and is then tested with its weights frozen. It takes over only if it predicts far better than the incumbent.
/// </summary>
internal sealed class ChangeTrial
{
    // A trial starts when errors are this many times their usual size, and is won by errors this many times smaller.
    private const double Margin = 2;

    // The challenger learns from two rows for each weight and is tested on up to one, with so many more against chance.
    private const int SpareRows = 16;

    // The challenger's zero weights count for almost nothing.
    private const double TrustedRows = 0.01;

    private readonly AdaptiveWeights incumbent;
    private readonly AdaptiveWeights challenger;
    private readonly double memory;
    private readonly int learningRows;
    private readonly int testRows;
    private readonly ErrorLevel[] levels;
    private readonly double[] ownErrors;

    // Each output's errors in the test: the incumbent's, and the challenger's.
    private readonly double[][] incumbentErrors;
    private readonly double[][] challengerErrors;

    // The rows since the trial began, or null while there is none.
    private int? age;

    public ChangeTrial(AdaptiveWeights incumbent, LagShape shape, RunningSpread spread, double forgetting)
    {
        this.incumbent = incumbent;
        challenger = new AdaptiveWeights(shape, spread);
        learningRows = (2 * shape.Size) + SpareRows;
        testRows = shape.Size + SpareRows;
        memory = Math.Max(1 / (1 - forgetting), learningRows + testRows);
        levels = new ErrorLevel[shape.Outputs];
        ownErrors = new double[shape.Outputs];
        incumbentErrors = [.. levels.Select(_ => new double[testRows])];
        challengerErrors = [.. levels.Select(_ => new double[testRows])];
    }

    public void Reset()
    {
        age = null;
        Array.Clear(levels);
    }

    /// <summary>Takes a row that the incumbent has learned from.</summary>
    /// <param name="window">The references.</param>
    /// <param name="targets">NaN where one is missing.</param>
    /// <param name="errors">The incumbent's, from before it learned.</param>
    public void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> targets, ReadOnlySpan<double> errors)
    {
        bool hasJumped = MeasureErrors(targets, errors);
        if (age is null && hasJumped)
        {
            challenger.Reset(TrustedRows);
            age = 0;
        }

        if (age is not int row)
        {
            return;
        }

        for (int output = 0; output < targets.Length; output++)
        {
            ownErrors[output] = double.IsNaN(targets[output]) ? 0 : targets[output] - challenger.Predict(window, output);
        }

        age++;
        if (row < learningRows)
        {
            challenger.Learn(window, ownErrors, fading: 1);
        }
        else
        {
            Test(row - learningRows, errors);
        }
    }

    // The mean distance from the mean. A challenger must not win by having learned the level of a slow signal.
    private static double Scatter(ReadOnlySpan<double> errors)
    {
        double mean = 0;
        foreach (double error in errors)
        {
            mean += error / errors.Length;
        }

        double scatter = 0;
        foreach (double error in errors)
        {
            scatter += Math.Abs(error - mean) / errors.Length;
        }

        return scatter;
    }

    private bool MeasureErrors(ReadOnlySpan<double> targets, ReadOnlySpan<double> errors)
    {
        bool hasJumped = false;
        for (int output = 0; output < errors.Length; output++)
        {
            if (!double.IsNaN(targets[output]))
            {
                levels[output].Add(errors[output], memory);
                hasJumped |= levels[output].Recent > Margin * levels[output].Usual;
            }
        }

        return hasJumped;
    }

    private void Test(int row, ReadOnlySpan<double> errors)
    {
        // A short test needs a wider margin to be as sure, since the log-likelihood ratio is rows × log(margin).
        int rows = row + 1;
        double decisive = Math.Pow(Margin, (double)testRows / rows);
        bool isWon = false;
        for (int output = 0; output < errors.Length; output++)
        {
            incumbentErrors[output][row] = errors[output];
            challengerErrors[output][row] = ownErrors[output];
            isWon |= rows >= SpareRows && Leads(output, rows, decisive);
        }

        if (isWon)
        {
            HandOver(rows);
        }

        if (isWon || rows == testRows)
        {
            age = null;
        }
    }

    private bool Leads(int output, int rows, double margin)
    {
        double ofIncumbent = Scatter(incumbentErrors[output].AsSpan(0, rows));
        double ofChallenger = Scatter(challengerErrors[output].AsSpan(0, rows));
        bool isStillUnusual = ofIncumbent > Margin * levels[output].Usual;
        return isStillUnusual && ofIncumbent > margin * ofChallenger;
    }

    private void HandOver(int rows)
    {
        for (int output = 0; output < levels.Length; output++)
        {
            if (Leads(output, rows, Margin))
            {
                incumbent.Adopt(challenger, output);
            }
        }
    }
}
