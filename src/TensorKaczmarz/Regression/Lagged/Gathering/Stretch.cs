using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Consecutive examples of one recording, summed about its origin.</summary>
/// <param name="sums">Where their products go.</param>
internal sealed class Stretch(LagSums sums)
{
    public LagSums Sums => sums;

    public long Count { get; set; }

    /// <summary>The sum of their windows, and then of their targets.</summary>
    public double[] Totals { get; } = new double[sums.Shape.Size + sums.Shape.Outputs];

    /// <summary>Takes in the stretch that follows.</summary>
    public void Append(Stretch next)
    {
        sums.Append(next.Sums);
        Count += next.Count;
        Entrywise.Add(Totals, next.Totals, 1);
    }

    /// <summary>Moves the sums from the origin to the recording's mean μ: Σ(v − μ)² = Σv² − n·v̄² + n·(v̄ − μ)².</summary>
    public void Centre(double[] mean)
    {
        if (Count == 0)
        {
            return;
        }

        double[] ownMean = Array.ConvertAll(Totals, total => total / Count);
        sums.AddSquare(ownMean, -Count);
        sums.AddSquare([.. ownMean.Zip(mean, (own, all) => own - all)], Count);
        sums.Examples += Count;
    }
}
