using ScottPlot;
using TensorKaczmarz;

namespace RowActions;

/// <summary>A filter of a correlated input changes halfway, while its samples arrive one by one.</summary>
internal static class ChangingSystem
{
    private const int Taps = 24;
    private const int Samples = 1600;

    public static string Show(Plot plot)
    {
        double[] forgetting = Follow(new OnlineOptions { Forgetting = 0.97 });
        double[] everything = Follow(new OnlineOptions());

        // One slice at a time, plain Kaczmarz is normalised LMS with a step of 1.
        double[] singleSlices = Follow(new OnlineOptions { Window = 1 });

        plot.AddErrors("online, with forgetting", forgetting, Curves.Ours);
        plot.AddErrors("least squares of all so far", everything, Curves.Plain);
        plot.AddErrors("normalised LMS", singleSlices, Curves.Rival);
        plot.Axes.SetLimits(0, Samples, -4.4, 0.5);
        plot.Label("Online: the filter changes halfway", "sample", "error of X", Alignment.LowerRight);
        return $"Online: error {forgetting[^1]:0.0000}, against {everything[^1]:0.0000} of least squares";
    }

    private static double[] Follow(OnlineOptions options)
    {
        double[] input = Tensor3.Random(1, 1, Samples + Taps, seed: 9).AsSpan().ToArray();
        for (int t = 1; t < input.Length; t++)
        {
            input[t] += 0.95 * input[t - 1];
        }

        var online = new OnlineLeastSquares(Taps, rightHandSides: 1, depth: 1, options);
        var errors = new double[Samples];
        for (int t = 0; t < Samples; t++)
        {
            Tensor3 filter = Tensor3.Random(Taps, 1, 1, seed: t < Samples / 2 ? 10 : 11);
            Tensor3 slice = Tensor3.Create(1, Taps, 1, (_, lag, _) => input[t + Taps - lag]);
            online.Add(slice, (slice * filter) + (0.03 * Tensor3.Random(1, 1, 1, seed: 100 + t)));
            errors[t] = online.Solution.RelativeError(filter);
        }

        return errors;
    }
}
