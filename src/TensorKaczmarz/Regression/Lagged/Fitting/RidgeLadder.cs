using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>The ridges to try, from the least. Unless it is given, a ridge is a share of each input's power.</summary>
internal sealed class RidgeLadder
{
    // The least is about the round-off of the sums. Steps are finest where real noise puts the best.
    private static readonly double[] FineShares =
        [1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 10, 1e4];

    // Where each rung takes seconds.
    private static readonly double[] CoarseShares = [1e-14, 1e-7, 1e-4, 1e-3, 0.01, 0.1, 1, 1e4];
    private const double UsualShare = 1e-3;
    private const double ModerateShare = 0.1;

    // Beyond this a factor has lost nearly all its digits.
    private const double MostAmplification = 1e15;

    private readonly double? given;
    private readonly double[] shares;

    /// <param name="total">The sums of all the examples.</param>
    /// <param name="given">λ in the data's own units, if it is not to be chosen.</param>
    public RidgeLadder(LagSums total, double? given)
    {
        this.given = given;
        shares = FoldGrams.IsLarge(total.Shape) ? CoarseShares : FineShares;
        Powers = total.Powers();
    }

    /// <summary>Each input's sum of squares.</summary>
    public double[] Powers { get; }

    public int Count => given is null ? shares.Length : 1;

    /// <summary>Where a search starts.</summary>
    public int Usual => given is null ? Array.IndexOf(shares, UsualShare) : 0;

    /// <summary>The heaviest that still lets a filter through.</summary>
    public int Moderate => given is null ? Array.IndexOf(shares, ModerateShare) : 0;

    /// <summary>λ if it was given, and otherwise the share.</summary>
    public double this[int rung] => given ?? shares[rung];

    /// <summary>Factors G + ridge as L·Lᵀ, with the least further ridge that a singular G needs.</summary>
    /// <param name="grams">The sums.</param>
    /// <param name="fold">The fold to leave out, if any.</param>
    /// <param name="window">The unknowns.</param>
    /// <param name="rung">The ridge.</param>
    /// <exception cref="OverflowException">The sums are not finite.</exception>
    public RidgeSystem Factor(FoldGrams grams, int? fold, LagShape window, int rung)
    {
        double[] tries = given is null ? shares[rung..] : [0, .. FineShares];
        foreach (double share in tries)
        {
            Cancellation.Check();
            (MatrixView gram, MatrixView cross) = grams.Without(fold, window);
            AddRidge(gram, share);
            if (Cholesky.TryFactor(gram, RankCutoff.None, MostAmplification, out _))
            {
                return new RidgeSystem(window, gram, cross, IsRaised: share > tries[0]);
            }
        }

        throw new OverflowException("The data is too large to sum in double precision.");
    }

    private void AddRidge(in MatrixView gram, double share)
    {
        for (int i = 0; i < gram.Rows; i++)
        {
            // A constant input has nothing to tell, and any positive number gives it no weight.
            double power = Powers[i % Powers.Length];
            gram.Real(i, i) += (given ?? 0) + (power > 0 ? share * power : 1);
        }
    }
}
