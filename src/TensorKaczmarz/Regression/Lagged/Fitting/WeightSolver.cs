using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Finds the weights for a choice of lengths and ridge, by the caller's solver.</summary>
internal sealed class WeightSolver(FoldGrams grams, RidgeLadder ridges, Solver solver, SolveOptions options)
{
    /// <summary>The report of each solve on all the data. There is none where the factor itself gave the weights.</summary>
    public List<SolveResult> Results { get; } = [];

    /// <summary>Whether a system was singular, and took a larger ridge than was chosen.</summary>
    public bool HasRaisedRidge { get; private set; }

    /// <summary>A column for every target, of which only those asked for need be right.</summary>
    /// <param name="choice">The lengths and the ridge.</param>
    /// <param name="targets">Those that are wanted.</param>
    /// <param name="fold">The fold to leave out, if any.</param>
    public MatrixView Solve(LagChoice choice, int[] targets, int? fold = null)
    {
        LagShape window = grams.Shape.WithLags(choice.Past, choice.Future);
        RidgeSystem system = ridges.Factor(grams, fold, window, choice.Rung);
        HasRaisedRidge |= fold is null && system.IsRaised;
        if (solver is AutoSolver or DirectSolver && options.Bounds is null)
        {
            return system.Solve();
        }

        // A solver's steps and its tolerance then depend on no unit. Bounds are on the weights as they are.
        double Unit(double power) => options.Bounds is null && power > 0 ? Math.Sqrt(power) : 1;
        double[] units = Array.ConvertAll(ridges.Powers, Unit);
        double[] targetUnits = [.. targets.Select(target => Unit(grams.Total.TargetSquares[target]))];
        (Tensor3 a, Tensor3 b) = system.ToTensors(targets, units);
        Tensor3 scaled = Tensor3.Create(b.Rows, b.Columns, 1, (i, k, _) => b[i, k, 0] / targetUnits[k]);
        SolveResult result = solver.Solve(a, scaled, options);
        if (fold is null)
        {
            Results.Add(result);
        }

        MatrixView weights = PlainMatrix.Zeros(window.Size, window.Outputs);
        for (int k = 0; k < targets.Length; k++)
        {
            for (int i = 0; i < window.Size; i++)
            {
                weights.Real(i, targets[k]) = result.Solution[i, k, 0] * targetUnits[k] / units[i % units.Length];
            }
        }

        return weights;
    }
}
