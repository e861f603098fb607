using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Leaves out the examples whose targets lie far from what a first filter predicts.</summary>
/// <param name="pilot">That filter. Its window lies within the examples'.</param>
/// <param name="shape">The examples'.</param>
internal sealed class WildTargets(RowFilter pilot, LagShape shape)
{
    // Real errors have long tails, as at a heartbeat's peak, and a filter should go on learning from those.
    private const double MostDeviations = 10;
    private const double DeviationPerMedian = 1.4826;

    // An error below this share of the prediction's size is the round-off of a file, however small the others are.
    private const double LeastShare = 1e-3;

    // A prediction this many deviations out is of a rare event, whose size a filter gets only roughly right.
    private const double EventDeviations = 5;
    private const double MostErrorOfEvent = 2;

    /// <summary>If it is given, it takes the error of every target in each row that is left out.</summary>
    public Dictionary<long, double[]>? Misses { get; init; }

    public void Reject(ExampleWindows examples, RowTally rejected)
    {
        int[] used = [.. Enumerable.Range(0, examples.Count).Where(example => examples.IsUsed[example])];
        if (used is [])
        {
            return;
        }

        using Arena arena = Arena.Borrow();
        MatrixView windows = examples.Windows.RowRange(shape.StartOf(pilot.Shape), pilot.Shape.Size);
        MatrixView predicted = arena.Matrix(shape.Outputs, examples.Count, complex: false);
        Gemm.Multiply(PlainMatrix.Over(pilot.Weights, pilot.Shape.Size, shape.Outputs).Transposed, windows, predicted);
        double[][] errors = [.. Enumerable.Range(0, shape.Outputs).Select(output => Judge(examples, used, predicted, output))];
        foreach ((int i, int example) in used.Index().Reverse().Where(each => !examples.IsUsed[each.Item]))
        {
            rejected.Add(examples.RowOf(example));
            Misses?.Add(examples.RowOf(example), [.. errors.Select(target => target[i])]);
        }
    }

    // Returns the size of each error. They are taken about their median, which stands in for the recording's baseline.
    private static double[] Judge(ExampleWindows examples, int[] used, MatrixView predicted, int output)
    {
        double[] predictions = [.. used.Select(example => predicted.Real(output, example))];
        double[] errors = Distances([.. used.Select((example, i) => examples.TargetsOf(example)[output] - predictions[i])]);
        double[] swings = Distances(predictions);
        double usualSwing = Math.Sqrt(swings.Average(swing => swing * swing));
        double limit = Math.Max(MostDeviations * DeviationPerMedian * Median(errors), LeastShare * usualSwing);
        double leastEvent = EventDeviations * DeviationPerMedian * Median(swings);
        for (int i = 0; i < used.Length; i++)
        {
            bool isForeseen = swings[i] > leastEvent && errors[i] < MostErrorOfEvent * swings[i];
            examples.IsUsed[used[i]] &= errors[i] <= limit || isForeseen;
        }

        return errors;
    }

    private static double[] Distances(double[] values)
    {
        double median = Median(values);
        return Array.ConvertAll(values, value => Math.Abs(value - median));
    }

    private static double Median(double[] values) => MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace([.. values]);
}
