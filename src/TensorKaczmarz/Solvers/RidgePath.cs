using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// The residual, the degrees of freedom and the size of the ridge solution as functions of λ, from one SVD of each slice,
/// and the rules that pick λ from them.
/// </summary>
internal sealed class RidgePath
{
    // This many powers of ten below the least σ², λ changes nothing; this many above the largest, it leaves nothing.
    private const double DecadesBelow = 8;
    private const double DecadesAbove = 6;

    // The scans for the lowest score, in powers of ten. A finer first scan misses fewer minima, but takes more scores.
    private const double FirstScanStep = 0.25;
    private const double ScanRefinement = 10;
    private const double ScanStepLimit = 1e-3;

    // A bisection stops at an interval of this width, in powers of ten.
    private const double BisectionWidth = 1e-6;

    // A fit whose freedom comes within this share of the observations interpolates them, and its score would be 0/0.
    private const double InterpolationMargin = 1e-9;

    private readonly Mode[] modes;

    // The squared norm of the part of B that lies outside the range of A.
    private readonly double outside;

    /// <summary>A and B must be of ordinary size; see <see cref="Scale"/>.</summary>
    public RidgePath(Tensor3 a, Tensor3 b, double largestEntry)
    {
        using var arena = new Arena();
        Spectrum left = Spectrum.Of(a, Layout.RowMajor, arena);
        Spectrum right = Spectrum.Of(b, left.Plan, Layout.ColumnMajor, arena);
        double cutoff = left.Cutoff(largestEntry).Value;

        var bySlice = new (Mode[] Modes, double Outside)[left.Count];
        Workers.For(left.Count, left.FactorFlops, 0, (_, f) => bySlice[f] = Analyze(left[f], right[f], cutoff, left.Plan, f));
        modes = [.. bySlice.SelectMany(slice => slice.Modes)];
        outside = bySlice.Sum(slice => slice.Outside);
    }

    /// <summary>σmax / σ⁺min</summary>
    public double Condition => modes.Length == 0 ? 1 : Math.Sqrt(LargestPower / LeastPower);

    private double LargestPower => modes.Max(mode => mode.Power);

    private double LeastPower => modes.Min(mode => mode.Power);

    /// <summary>‖A∗X_λ − B‖²_F</summary>
    public double SquaredResidual(double lambda) => outside + Sum(mode => mode.Energy * Square(lambda / (mode.Power + lambda)));

    /// <summary>The trace of the map from a lateral slice of B to its fit.</summary>
    public double Freedom(double lambda) => Sum(mode => mode.Count * mode.Power / (mode.Power + lambda));

    /// <summary>‖X_λ‖²_F</summary>
    public double SquaredSolution(double lambda) => Sum(mode => mode.Energy * mode.Power / Square(mode.Power + lambda));

    /// <summary>Golub, Heath and Wahba's score, for so many independent values in each lateral slice of B.</summary>
    public double CrossValidationScore(double lambda, double observations)
    {
        double freedom = Freedom(lambda);
        if (freedom < observations * (1 - InterpolationMargin))
        {
            return SquaredResidual(lambda) / Square(1 - (freedom / observations));
        }

        return double.PositiveInfinity;
    }

    /// <summary>The λ with the lowest score.</summary>
    public double CrossValidated(double observations)
    {
        if (modes.Length == 0)
        {
            return 0;
        }

        // The score can have several local minima, so a coarse scan comes before each finer one.
        (double low, double high) = LogRange();
        for (double step = FirstScanStep; step > ScanStepLimit; step /= ScanRefinement)
        {
            double best = BestExponent(low, high, step, observations);
            low = best - step;
            high = best + step;
        }

        double lambda = Math.Pow(10, (low + high) / 2);
        double plainScore = CrossValidationScore(0, observations);
        double ridgeScore = CrossValidationScore(lambda, observations);
        return plainScore <= ridgeScore ? 0 : lambda;
    }

    /// <summary>
    /// The largest λ, from <paramref name="least"/> on, for which a test holds that fails for every larger one.
    /// </summary>
    public double Largest(double least, Func<double, bool> holds)
    {
        if (modes.Length == 0)
        {
            return least;
        }

        (double low, double high) = LogRange();
        low = Math.Max(low, Math.Log10(least));
        if (!holds(Math.Pow(10, low)))
        {
            return least;
        }

        while (high - low > BisectionWidth)
        {
            double middle = (low + high) / 2;
            if (holds(Math.Pow(10, middle)))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Pow(10, low);
    }

    private static double Square(double value) => value * value;

    private static (Mode[] Modes, double Outside) Analyze(in MatrixView a, in MatrixView b, double cutoff, TubePlan plan, int f)
    {
        using Arena arena = Arena.Borrow();
        (ArraySegment<double> values, MatrixView coordinates) = MatrixSvd.ToLeftBasis(a, cutoff, b, arena);
        int rank = values.Count;

        // The squared row norms of Uᴴ·B are the energies of B along the singular vectors.
        var energies = new double[rank];
        coordinates.RowRange(0, rank).SquaredRowNorms(energies);

        // A singular value under the cutoff counts as zero, so its part of B lies outside the range too.
        List<Mode> kept = [];
        double underCutoff = 0;
        for (int i = 0; i < rank; i++)
        {
            var mode = new Mode(Square(values[i]), plan.Weight(f) * energies[i], plan.Multiplicity(f));
            if (mode.Power > Square(cutoff))
            {
                kept.Add(mode);
            }
            else
            {
                underCutoff += mode.Energy;
            }
        }

        double beyondRank = plan.Weight(f) * coordinates.RowRange(rank, b.Rows - rank).SquaredNorm();
        return ([.. kept], beyondRank + underCutoff);
    }

    // The scan runs downwards, so a tie goes to the larger λ.
    private double BestExponent(double low, double high, double step, double observations)
    {
        int count = (int)((high - low) / step) + 1;
        IEnumerable<double> exponents = Enumerable.Range(0, count).Select(i => high - (i * step));
        return exponents.MinBy(exponent => CrossValidationScore(Math.Pow(10, exponent), observations));
    }

    // The range of log₁₀ λ that is worth searching.
    private (double Low, double High) LogRange()
    {
        double low = Math.Log10(LeastPower) - DecadesBelow;
        double high = Math.Log10(LargestPower) + DecadesAbove;
        return (low, high);
    }

    private double Sum(Func<Mode, double> term)
    {
        Cancellation.Check();
        return modes.Sum(term);
    }

    /// <summary>A singular triple: σ², the squared norm of B along it, and how often it stands in bcirc(A).</summary>
    private readonly record struct Mode(double Power, double Energy, int Count);
}
