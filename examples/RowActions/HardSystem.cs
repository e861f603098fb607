using ScottPlot;
using TensorKaczmarz;

namespace RowActions;

/// <summary>A nearly square system, on which the paper's method crawls.</summary>
internal static class HardSystem
{
    private const int IterationsShown = 200;

    public static string Show(Plot plot)
    {
        Tensor3 a = Tensor3.Random(100, 80, 6, seed: 1);
        Tensor3 b = Tensor3.Random(100, 4, 6, seed: 2);
        var options = new SolveOptions { Reference = a.Solve(b).Solution, Tolerance = 1e-5 };
        double[] Errors(IterativeSolver solver) => [.. solver.Iterate(a, b, options).Select(step => step.Error!.Value)];

        double[] accelerated = Errors(new Accelerated());
        double[] paper = Errors(new Tgdbek());
        double[] gradients = Errors(new Cgls());

        plot.AddErrors($"accelerated: {accelerated.Length} iterations", accelerated, Curves.Ours);
        plot.AddErrors($"CGLS: {gradients.Length}", gradients, Curves.Plain);
        plot.AddErrors($"TGDBEK: {paper.Length}", paper, Curves.Rival);
        plot.Axes.SetLimits(0, IterationsShown, -5, 0.3);
        plot.Label("Accelerated: A is 100 × 80 × 6", "iteration", "error against least squares", Alignment.LowerRight);
        return $"Accelerated: {accelerated.Length} iterations, against {paper.Length} of TGDBEK and {gradients.Length} of CGLS";
    }
}
