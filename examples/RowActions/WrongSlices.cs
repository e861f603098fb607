using ScottPlot;
using TensorKaczmarz;

namespace RowActions;

/// <summary>A quarter of the measurements come from a sensor that has failed.</summary>
internal static class WrongSlices
{
    public static string Show(Plot plot)
    {
        Tensor3 a = Tensor3.Random(200, 20, 6, seed: 3) / Math.Sqrt(20 * 6);
        Tensor3 x = Tensor3.Create(20, 1, 6, (i, _, k) => Math.Sin(((6 * i) + k) / 9.0));
        Tensor3 measured = (a * x) + (0.01 * Tensor3.Random(200, 1, 6, seed: 4));
        Tensor3 garbage = 2 * Tensor3.Random(200, 1, 6, seed: 5);
        Tensor3 b = Tensor3.Create(200, 1, 6, (i, j, k) => i % 4 == 0 ? garbage[i, j, k] : measured[i, j, k]);

        SolveResult robust = new RobustSolver().Solve(a, b);
        Tensor3 plain = a.Solve(b).Solution;

        double robustError = robust.Solution.RelativeError(x);
        double plainError = plain.RelativeError(x);
        plot.Add.Signal(x.AsSpan().ToArray(), color: Colors.Black).LegendText = "true";
        plot.AddPoints($"robust: error {robustError:0.000}", Entries(robust.Solution), Curves.Ours, MarkerShape.FilledCircle);
        plot.AddPoints($"least squares: {plainError:0.000}", Entries(plain), Curves.Plain, MarkerShape.Eks);
        plot.Axes.SetLimitsY(-3.2, 3.2);
        plot.Label($"Robust: {robust.LeftOut.Count} of 200 slices found wrong", "entry of X", "value", Alignment.LowerLeft);
        return $"Robust: error {robustError:0.0000}, against {plainError:0.0000} of least squares";
    }

    private static IEnumerable<(int Index, double Value)> Entries(Tensor3 x) => x.AsSpan().ToArray().Index();
}
