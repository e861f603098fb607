using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// An X of low tubal rank. The best X of a given rank is X_ls∗V∗Vᵀ, where X_ls = A†∗B and V holds the leading right singular
/// vectors of A∗X_ls (Izenman's reduced-rank regression), so an iterate need only propose the rank.
/// </summary>
internal sealed class LowTubalRank : IStructure
{
    // Noise leaves singular values up to σ·(√rows + √columns). One this many times that does more good than harm
    // (Gavish and Donoho).
    private const double AboveNoise = 1.155;

    private readonly StructuredSystem system;
    private readonly TubePlan plan;

    // The rank that A∗X_ls can have from its rows, and from both its sides.
    private readonly int fittedRows;
    private readonly int fullRank;
    private readonly int[] ranks;
    private (double[] Values, MatrixView Vectors)[]? fitted;

    public LowTubalRank(StructuredSystem system)
    {
        this.system = system;
        plan = system.B.Transform.Plan(system.B.Depth);
        fittedRows = Math.Min(system.A.Rows, system.A.Columns);
        fullRank = Math.Min(fittedRows, system.B.Columns);
        ranks = new int[plan.SliceCount];
        Best = system.ZeroX();
        Residuals = system.Sizes;
    }

    public Tensor3 Best { get; private set; }

    public IReadOnlyList<double> Residuals { get; private set; }

    public string Description => $"has tubal rank {ranks.Max()} of {fullRank}";

    private (double[] Values, MatrixView Vectors)[] Fitted => fitted ??= DecomposeFit();

    public Func<Tensor3, Tensor3> Shrinkage(Tensor3 firstStep, double times)
    {
        double weight = times * firstStep.SpectralNorm();
        return dual => dual.ThresholdSingularValues(weight);
    }

    public bool TryImprove(Tensor3 correction)
    {
        // With unknown noise, some singular values must be left over to measure it on.
        int most = system.Noise is null ? (fullRank + ranks.Max()) / 2 : fullRank;
        int proposed = Math.Min(most, ranks.Max() + correction.TubalRank());
        int[] supported = RanksAboveNoise(proposed);
        if (supported.Sum() <= ranks.Sum())
        {
            return false;
        }

        supported.CopyTo(ranks, 0);
        Best = Truncated();
        Residuals = StructuredSystem.SideNorms(system.B - system.A.Multiply(Best));
        return true;
    }

    // Too high a rank fits the largest of the noise and understates the rest, so the noise is measured anew as the rank falls.
    private int[] RanksAboveNoise(int most)
    {
        double threshold = AboveNoise * NoiseInSlice(most) * (Math.Sqrt(fittedRows) + Math.Sqrt(system.B.Columns));
        int[] above = Array.ConvertAll(Fitted, slice => slice.Values.Take(most).Count(value => value > threshold));
        return above.Max() < most ? RanksAboveNoise(above.Max()) : above;
    }

    // The deviation of the noise in a transformed slice: what is known of it, or what lies beyond a rank.
    private double NoiseInSlice(int rank)
    {
        double roundOff = StructuredSystem.RoundOff * Fitted.Max(slice => slice.Values[0]) / Math.Sqrt(fittedRows * fullRank);
        if (system.Noise is { } noise)
        {
            double variance = noise.Average(deviation => deviation * deviation) / plan.NormFactor;
            return Math.Max(roundOff, Math.Sqrt(variance));
        }

        double beyond = Fitted
            .Select((slice, f) => plan.Multiplicity(f) * Entrywise.SumOfSquares(slice.Values.AsSpan(rank)))
            .Sum();
        double values = (double)(fittedRows - rank) * (system.B.Columns - rank) * plan.Depth;
        return Math.Max(roundOff, Math.Sqrt(beyond / values));
    }

    private (double[] Values, MatrixView Vectors)[] DecomposeFit()
    {
        // The vectors live as long as this object does, so their arena is left to the garbage collector.
        var lasting = new Arena();
        using Arena arena = Arena.Borrow();
        Spectrum fit = Spectrum.Of(system.A.Multiply(system.LeastSquares), Layout.ColumnMajor, arena);
        var slices = new (double[] Values, MatrixView Vectors)[fit.Count];
        Workers.For(fit.Count, fit.Count * MatrixSvd.Flops(fit.Rows, fit.Columns), 0, (_, f) =>
        {
            using Arena scratch = Arena.Borrow();
            slices[f] = (new double[fullRank], lasting.Matrix(fit.Columns, fullRank, fit[f].IsComplex));
            MatrixSvd.Factor(fit[f], scratch.Matrix(fit.Rows, 0, fit[f].IsComplex), slices[f].Values, slices[f].Vectors);
        });
        return slices;
    }

    // X_ls·V·Vᴴ in each slice
    private Tensor3 Truncated()
    {
        using Arena arena = Arena.Borrow();
        Spectrum x = Spectrum.Of(system.LeastSquares, Layout.ColumnMajor, arena);
        for (int f = 0; f < x.Count; f++)
        {
            MatrixView vectors = Fitted[f].Vectors.ColumnRange(0, ranks[f]);
            MatrixView along = arena.Matrix(x.Rows, ranks[f], x[f].IsComplex);
            Gemm.Multiply(x[f], vectors, along);
            Gemm.Multiply(along, vectors.Adjoint, x[f]);
        }

        return x.ToTensor();
    }
}
