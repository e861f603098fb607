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
        for (int output = 0; output < shape.Outputs; output++)
        {
            // Errors are taken about their median, which stands in for the recording's baseline.
            double[] predictions = [.. used.Select(example => predicted.Real(output, example))];
            double[] errors = Distances([.. used.Select((example, i) => examples.TargetsOf(example)[output] - predictions[i])]);
            double size = Math.Sqrt(Distances(predictions).Average(distance => distance * distance));
            double limit = Math.Max(MostDeviations * DeviationPerMedian * Median(errors), LeastShare * size);
            for (int i = 0; i < used.Length; i++)
            {
                examples.IsUsed[used[i]] &= errors[i] <= limit;
            }
        }

        foreach (int example in used.Reverse().Where(example => !examples.IsUsed[example]))
        {
            rejected.Add(examples.RowOf(example));
        }
    }

    private static double[] Distances(double[] values)
    {
        double median = Median(values);
        return Array.ConvertAll(values, value => Math.Abs(value - median));
    }

    private static double Median(double[] values) => MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace([.. values]);
}
