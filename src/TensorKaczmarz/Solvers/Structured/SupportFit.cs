using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>The best least-squares fit of one right-hand side on few tubes, of those that have been tried.</summary>
internal sealed class SupportFit
{
    // The noise values behind each tube's variance. More would measure it better, and cost as many right-hand sides.
    private const int ProbeValues = 64;

    // Only a guard: pruning mostly ends after one or two passes.
    private const int MostPrunings = 8;

    // A fit must gain more than round-off in its score.
    private const double LeastGain = 1e-6;

    private readonly ITensorOperator a;
    private readonly Tensor3 b;
    private readonly double size;

    // The noise, if it is known, and the round-off. All variances and squares here are over ‖B‖², so that none underflows.
    private readonly double? noiseVariance;
    private readonly double roundOffVariance;

    // Noise alone lowers the squared residual by this many variances for hardly one tube of them all (Laurent and Massart).
    private readonly double costOfTube;
    private Tensor3? tubes;

    public SupportFit(StructuredSystem system, int side)
    {
        a = system.A;
        size = system.Sizes[side];
        Residual = size;
        b = system.B.LateralSlice(side) / (size > 0 ? size : 1);
        roundOffVariance = Math.Pow(StructuredSystem.RoundOff, 2) / b.Values.Length;
        if (system.Noise is { } noise && size > 0)
        {
            noiseVariance = Math.Max(roundOffVariance, Math.Pow(noise[side] / size, 2));
        }

        double choices = Math.Log(a.Columns);
        costOfTube = a.Depth + (2 * Math.Sqrt(a.Depth * choices)) + (2 * choices);
    }

    public int[] Support { get; private set; } = [];

    /// <summary>‖B − A∗X‖</summary>
    public double Residual { get; private set; }

    /// <summary>Tries the largest tubes of an iterate, given the norm of each.</summary>
    public bool TryImprove(double[] tubeNorms)
    {
        if (Residual <= StructuredSystem.RoundOff * size)
        {
            return false;
        }

        // Some slices must be left over to judge a fit by, unless the noise is known and A is tall.
        int most = noiseVariance is not null && a.Rows > a.Columns ? a.Columns : (a.Rows + Support.Length) / 2;
        IEnumerable<int> nonZero = Enumerable.Range(0, a.Columns).Where(j => tubeNorms[j] > 0);
        int[] support = [.. nonZero.OrderByDescending(j => tubeNorms[j]).Take(most).Order()];
        for (int pass = 1; support.Length > 0; pass++)
        {
            Trial trial = Fit(support);
            if (trial.Significant.Length == support.Length || pass == MostPrunings)
            {
                return KeepIfBetter(support, trial);
            }

            support = trial.Significant;
        }

        return false;
    }

    /// <summary>Writes the non-zero tubes into a lateral slice of X.</summary>
    public void CopyTo(Tensor3 x, int side)
    {
        for (int j = 0; tubes is not null && j < Support.Length; j++)
        {
            Entrywise.Add(SlicesOf.Tube(x, Support[j], side), SlicesOf.Tube(tubes, j, 0), size);
        }
    }

    // Pure noise is fitted beside B. It shows how uncertain each tube is, which is more where columns resemble one another.
    private Trial Fit(int[] support)
    {
        int probes = Ceiling.Divide(ProbeValues, b.Depth);
        Tensor3 noise = ProbeNoise.Of(b.Rows, probes, b.Depth, b.Transform);
        ITensorOperator columns = SlicesOf.Columns(a, support);
        Tensor3 both = StructuredSystem.Solve(columns, b.Beside(noise));
        Tensor3 x = both.LateralSlice(0);
        double squaredResidual = Math.Pow((b - columns.Multiply(x)).FrobeniusNorm(), 2);

        // Tubes that are still missing count as noise, which keeps their stand-ins out.
        double leftVariance = squaredResidual / ((double)(a.Rows - support.Length) * b.Depth);
        double variance = Math.Max(leftVariance, noiseVariance ?? roundOffVariance);
        bool IsSignificant(int j)
        {
            ReadOnlySpan<double> row = both.Values.AsSpan(j * both.Columns * b.Depth, both.Columns * b.Depth);
            double uncertainty = Entrywise.SumOfSquares(row[b.Depth..]) / (probes * b.Depth);
            return Entrywise.SumOfSquares(row[..b.Depth]) > costOfTube * variance * uncertainty;
        }

        return new Trial(x, squaredResidual, [.. support.Where((_, j) => IsSignificant(j))]);
    }

    private bool KeepIfBetter(int[] support, Trial trial)
    {
        double best = Score(Math.Pow(Residual / size, 2), Support.Length);
        if (Score(trial.SquaredResidual, support.Length) >= best - (LeastGain * Math.Max(1, Math.Abs(best))))
        {
            return false;
        }

        Support = support;
        tubes = trial.Tubes;
        Residual = size * Math.Sqrt(trial.SquaredResidual);
        return true;
    }

    // Twice the negative log-likelihood, and a cost for each tube. With unknown noise that cost grows as the slices run out.
    private double Score(double squaredResidual, int count)
    {
        if (noiseVariance is double variance)
        {
            return (squaredResidual / variance) + (costOfTube * count);
        }

        double misfit = b.Values.Length * Math.Log(Math.Max(squaredResidual, roundOffVariance * b.Values.Length));
        return misfit - (costOfTube * a.Rows * Math.Log(1 - ((double)count / a.Rows)));
    }

    /// <param name="Tubes">The fit on a support.</param>
    /// <param name="SquaredResidual">What it leaves.</param>
    /// <param name="Significant">The tubes of the support that stand above their uncertainty.</param>
    private sealed record Trial(Tensor3 Tubes, double SquaredResidual, int[] Significant);
}
