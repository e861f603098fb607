using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// The residual, the degrees of freedom and the size of the ridge solution as functions of λ, from one SVD of each slice,
/// and the rules that pick λ from them.
/// </summary>
internal sealed class RidgePath
{
    private readonly Mode[] modes;
    private readonly double outside;

    /// <summary>A and B must be of ordinary size; see <see cref="Scale"/>.</summary>
    public RidgePath(Tensor3 a, Tensor3 b, double largestEntry)
    {
        using var arena = new Arena();
        Spectrum left = Spectrum.Of(a, Layout.RowMajor, arena),
            right = Spectrum.Of(b, left.Plan, Layout.ColumnMajor, arena);
        double cutoff = left.Cutoff(largestEntry).Value;
        var bySlice = new (Mode[] Modes, double Outside)[left.Count];
        Workers.For(left.Count, left.FactorFlops, 0, (_, f) => bySlice[f] = Analyze(left[f], right[f], cutoff, left.Plan, f));
        modes = [.. bySlice.SelectMany(slice => slice.Modes)];
        outside = bySlice.Sum(slice => slice.Outside);
    }

    public double Condition => modes.Length == 0 ? 1 : Math.Sqrt(modes.Max(mode => mode.Power) / modes.Min(mode => mode.Power));

    /// <summary>‖A∗X_λ − B‖²_F</summary>
    public double SquaredResidual(double lambda) => outside + Sum(mode => mode.Energy * Square(lambda / (mode.Power + lambda)));

    /// <summary>The trace of the map from a lateral slice of B to its fit.</summary>
    public double Freedom(double lambda) => Sum(mode => mode.Count * mode.Power / (mode.Power + lambda));

    /// <summary>‖X_λ‖²_F</summary>
    public double SquaredSolution(double lambda) => Sum(mode => mode.Energy * mode.Power / Square(mode.Power + lambda));

    /// <summary>Golub, Heath and Wahba's score, for so many independent values in each lateral slice of B.</summary>
    public double CrossValidationScore(double lambda, double observations) =>
        Freedom(lambda) is var freedom && freedom < observations * (1 - 1e-9)
            ? SquaredResidual(lambda) / Square(1 - (freedom / observations))
            : double.PositiveInfinity;

    /// <summary>The λ with the lowest score.</summary>
    public double CrossValidated(double observations)
    {
        if (modes.Length == 0)
        {
            return 0;
        }

        // The score can have several local minima, so a coarse scan comes before each finer one.
        (double low, double high) = LogRange();
        for (double step = 0.25; step > 1e-3; step /= 10)
        {
            (double from, double to, double size) = (low, high, step);
            double best = Enumerable
                .Range(0, (int)((to - from) / size) + 1)
                .Select(i => to - (i * size))
                .MinBy(exponent => CrossValidationScore(Math.Pow(10, exponent), observations));
            (low, high) = (best - step, best + step);
        }

        double lambda = Math.Pow(10, (low + high) / 2);
        return CrossValidationScore(0, observations) <= CrossValidationScore(lambda, observations) ? 0 : lambda;
    }

    /// <summary>The largest λ, from <paramref name="least"/> on, for which a test holds that fails for every larger one.</summary>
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

        while (high - low > 1e-6)
        {
            double middle = (low + high) / 2;
            (low, high) = holds(Math.Pow(10, middle)) ? (middle, high) : (low, middle);
        }

        return Math.Pow(10, low);
    }

    private static double Square(double value) => value * value;

    private static (Mode[] Modes, double Outside) Analyze(in MatrixView a, in MatrixView b, double cutoff, TubePlan plan, int f)
    {
        using Arena arena = Arena.Borrow();
        var factors = new OrthogonalDecomposition(a, cutoff, arena);
        (MatrixView u, ArraySegment<double> values, _) = factors.CoreSvd(arena);
        MatrixView coordinates = factors.ToLeftBasis(b, arena),
            along = arena.Matrix(factors.Rank, b.Columns, b.IsComplex);
        Gemm.Multiply(u.Adjoint, coordinates.RowRange(0, factors.Rank), along);
        var energies = new double[factors.Rank];
        along.SquaredRowNorms(energies);
        Mode[] all =
        [
            .. energies.Select((energy, i) => new Mode(Square(values[i]), plan.Weight(f) * energy, plan.Multiplicity(f))),
        ];
        double beyond = plan.Weight(f) * coordinates.RowRange(factors.Rank, b.Rows - factors.Rank).SquaredNorm();
        ILookup<bool, Mode> kept = all.ToLookup(mode => mode.Power > Square(cutoff));
        return ([.. kept[true]], beyond + kept[false].Sum(mode => mode.Energy));
    }

    // Outside this range λ changes nothing, or leaves nothing.
    private (double Low, double High) LogRange() =>
        (Math.Log10(modes.Min(mode => mode.Power)) - 8, Math.Log10(modes.Max(mode => mode.Power)) + 6);

    private double Sum(Func<Mode, double> term) => modes.Sum(term);

    /// <summary>A singular triple: σ², the squared norm of B along it, and how often it stands in bcirc(A).</summary>
    private readonly record struct Mode(double Power, double Energy, int Count);
}
