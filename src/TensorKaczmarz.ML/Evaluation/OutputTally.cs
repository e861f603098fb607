namespace TensorKaczmarz.ML;

/// <summary>The running errors of one output, and the spread of its labels.</summary>
internal sealed class OutputTally
{
    private SquareSum errors;
    private SquareSum deviations;
    private double absoluteErrors;
    private long rows;

    // Labels are measured from the first, which keeps a large offset out of their mean.
    private double origin;
    private double mean;

    public double RootMeanSquaredError => errors.Root / Math.Sqrt(rows);

    public double MeanAbsoluteError => absoluteErrors / rows;

    /// <summary>The standard deviation of the labels.</summary>
    public double Deviation => deviations.Root / Math.Sqrt(rows);

    public void Add(double label, double score)
    {
        if (rows == 0)
        {
            origin = label;
        }

        rows++;
        errors.Add(score - label);
        absoluteErrors += Math.Abs(score - label);

        // Welford's update: the sum of squared deviations grows by step²·(n − 1)/n.
        double step = label - origin - mean;
        mean += step / rows;
        deviations.Add(step * Math.Sqrt((rows - 1.0) / rows));
    }
}
