using ScottPlot;
using TensorKaczmarz;

namespace RowActions;

/// <summary>12 sources are active among 240, and there are only 60 noisy measurements.</summary>
internal static class FewTubes
{
    public static string Show(Plot plot)
    {
        Tensor3 a = Tensor3.Random(60, 240, 8, seed: 6);
        Tensor3 tubes = Tensor3.Random(240, 1, 8, seed: 7);
        Tensor3 x = Tensor3.Create(240, 1, 8, (i, j, k) => i % 20 == 9 ? tubes[i, j, k] : 0);
        Tensor3 b = (a * x) + (0.1 * Tensor3.Random(60, 1, 8, seed: 8));

        Tensor3 sparse = new SparseSolver().Solve(a, b).Solution;
        Tensor3 plain = a.Solve(b).Solution;

        double sparseError = sparse.RelativeError(x);
        double plainError = plain.RelativeError(x);
        plot.AddPoints("true", TubeNorms(x).Where(tube => tube.Value > 0), Colors.Black, MarkerShape.OpenCircle);
        plot.AddPoints($"sparse: error {sparseError:0.000}", TubeNorms(sparse), Curves.Ours, MarkerShape.FilledCircle);
        plot.AddPoints($"least squares: {plainError:0.000}", TubeNorms(plain), Curves.Plain, MarkerShape.Eks);
        plot.Axes.SetLimitsY(-0.2, 5.5);
        plot.Label("Sparse: 12 tubes of 240, from 60 slices", "tube of X", "norm", Alignment.UpperRight);
        return $"Sparse: error {sparseError:0.0000}, against {plainError:0.0000} of least squares";
    }

    private static IEnumerable<(int Index, double Value)> TubeNorms(Tensor3 x) =>
        Enumerable.Range(0, x.Rows).Select(i => (i, x.HorizontalSlice(i).FrobeniusNorm()));
}
