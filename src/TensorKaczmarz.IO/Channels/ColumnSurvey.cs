namespace TensorKaczmarz.IO;

/// <summary>How one column's values run from row to row, gathered in one pass and in bounded memory.</summary>
internal sealed class ColumnSurvey
{
    /// <summary>Different values are counted up to one more than this.</summary>
    public const int MostDistinct = 256;

    // Steps that differ by less than this share are the same, but for the rounding of doubles.
    private const double StepLeeway = 1e-6;

    private readonly HashSet<double> distinct = [];
    private long rows;
    private long firstRow;
    private long lastRow;
    private double lastStep;

    /// <summary>The values that are not missing.</summary>
    public long Count { get; private set; }

    public long Gaps => rows - Count;

    public long Steps => Math.Max(0, Count - 1);

    public long Rises { get; private set; }

    public long Falls { get; private set; }

    /// <summary>The steps, other than zero, that are as long as the one before.</summary>
    public long RepeatedSteps { get; private set; }

    public bool AreWhole { get; private set; } = true;

    public int Distinct => distinct.Count;

    public double First { get; private set; }

    public double Last { get; private set; }

    /// <summary>The least change from one row to the next.</summary>
    public double LeastStep { get; private set; } = double.PositiveInfinity;

    public double MostStep { get; private set; } = double.NegativeInfinity;

    /// <summary>The rows from the first value to the last.</summary>
    public long Span => lastRow - firstRow;

    public double MeanStep => (Last - First) / Span;

    /// <summary>Times may have been rounded, but a lost or a repeated row puts a step more than half out.</summary>
    public bool IsEvenlySpaced => Steps > 0 && Math.Max(MostStep - MeanStep, MeanStep - LeastStep) < Math.Abs(MeanStep) / 2;

    public void Add(double value)
    {
        rows++;
        if (double.IsNaN(value))
        {
            return;
        }

        if (Count == 0)
        {
            First = value;
            firstRow = rows;
        }
        else
        {
            AddStep((value - Last) / (rows - lastRow));
        }

        if (distinct.Count <= MostDistinct)
        {
            distinct.Add(value);
        }

        AreWhole &= double.IsInteger(value);
        Last = value;
        lastRow = rows;
        Count++;
    }

    private void AddStep(double step)
    {
        Rises += step > 0 ? 1 : 0;
        Falls += step < 0 ? 1 : 0;
        RepeatedSteps += Math.Abs(step - lastStep) < StepLeeway * Math.Abs(step) ? 1 : 0;
        LeastStep = Math.Min(LeastStep, step);
        MostStep = Math.Max(MostStep, step);
        lastStep = step;
    }
}
