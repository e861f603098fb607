using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>An X with few non-zero tubes. Each lateral slice has its own, and its own weight.</summary>
internal sealed class FewTubes : IStructure
{
    private readonly StructuredSystem system;
    private readonly SupportFit[] sides;

    public FewTubes(StructuredSystem system)
    {
        this.system = system;
        sides = [.. Enumerable.Range(0, system.B.Columns).Select(k => new SupportFit(system, k))];
        Best = system.ZeroX();
    }

    public Tensor3 Best { get; private set; }

    public IReadOnlyList<double> Residuals => Array.ConvertAll(sides, side => side.Residual);

    public string Description => $"has {sides.Sum(side => side.Support.Length)} non-zero tubes of {Best.Rows * Best.Columns}";

    public Func<Tensor3, Tensor3> Shrinkage(Tensor3 firstStep, double times)
    {
        double[] weights = [.. Enumerable.Range(0, sides.Length).Select(k => times * TubeNorms(firstStep, k).Max())];
        return dual => Shrink(dual, weights);
    }

    public bool TryImprove(Tensor3 correction)
    {
        Tensor3 iterate = Best + correction;
        bool improved = false;
        for (int k = 0; k < sides.Length; k++)
        {
            improved |= sides[k].TryImprove(TubeNorms(iterate, k));
        }

        Best = system.ZeroX();
        for (int k = 0; k < sides.Length; k++)
        {
            sides[k].CopyTo(Best, k);
        }

        return improved;
    }

    private static double[] TubeNorms(Tensor3 x, int k)
    {
        var norms = new double[x.Rows];
        for (int j = 0; j < x.Rows; j++)
        {
            norms[j] = Math.Sqrt(Entrywise.SumOfSquares(SlicesOf.Tube(x, j, k)));
        }

        return norms;
    }

    // Each tube t becomes t·max(0, 1 − λ/‖t‖).
    private static Tensor3 Shrink(Tensor3 dual, double[] weights)
    {
        Tensor3 shrunk = 0 * dual;
        for (int k = 0; k < dual.Columns; k++)
        {
            double[] norms = TubeNorms(dual, k);
            for (int j = 0; j < dual.Rows; j++)
            {
                if (norms[j] > weights[k])
                {
                    Entrywise.Add(SlicesOf.Tube(shrunk, j, k), SlicesOf.Tube(dual, j, k), 1 - (weights[k] / norms[j]));
                }
            }
        }

        return shrunk;
    }
}
