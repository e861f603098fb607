using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>The examples as the horizontal slices of A and B.</summary>
internal static class ExampleStack
{
    public static (Tensor3 A, Tensor3 B) Of(List<double[]> examples, SufficientStatistics sums)
    {
        var a = new Tensor3(examples.Count, sums.Inputs, sums.Depth);
        var b = new Tensor3(examples.Count, sums.Outputs, sums.Depth);
        int inputLength = sums.Inputs * sums.Depth;
        int labelLength = sums.Outputs * sums.Depth;
        for (int i = 0; i < examples.Count; i++)
        {
            ReadOnlySpan<double> example = examples[i];
            example[..inputLength].CopyTo(a.Values.AsSpan(i * inputLength));
            example[inputLength..].CopyTo(b.Values.AsSpan(i * labelLength));
        }

        return (a, b);
    }

    /// <summary>Less their means. The list is emptied, to free its memory.</summary>
    public static (Tensor3 A, Tensor3 B) Centered(List<double[]> examples, SufficientStatistics sums)
    {
        (Tensor3 a, Tensor3 b) = Of(examples, sums);
        examples.Clear();
        if (sums.Centering == Centering.Values)
        {
            MeanExample.Remove(a);
            MeanExample.Remove(b);
            return (a, b);
        }

        StatisticsAccumulator.Subtract(a, sums.Means.Take(sums.Inputs).ToArray());
        StatisticsAccumulator.Subtract(b, sums.Means.Skip(sums.Inputs).ToArray());
        return (a, b);
    }
}
