using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// The proximal map of the nuclear norm. That norm and the squared Frobenius norm give each slice the same weight, so the map
/// thresholds every slice at the same τ (Cai, Candès and Shen for a matrix; Lu and others for a tensor).
/// </summary>
internal static class SingularValueThresholding
{
    // A Gram matrix is mostly the quicker way, but errs by ε·‖A‖²/τ. It is taken where τ is at least this share of ‖A‖_F.
    private const double SmallestShareByGram = 1.0 / 256;

    // The eigenvectors of an n×n Gram matrix outweigh the SVD once n² exceeds the rows this many times.
    private const double SquaredColumnsPerRow = 50;

    public static Tensor3 Of(Tensor3 tensor, double threshold)
    {
        using var arena = new Arena();
        var scale = Scale.Of(tensor, "A");
        Spectrum a = Spectrum.Of(scale.Apply(tensor), Layout.RowMajor, arena);
        double scaledThreshold = Math.ScaleB(threshold, -scale.Exponent);
        Workers.For(a.Count, a.FactorFlops, (a, scaledThreshold), static (job, f) =>
        {
            MatrixView slice = job.a[f];
            Threshold(slice.Rows > slice.Columns ? slice : slice.Transposed, job.scaledThreshold);
        });
        return Scale.Restore(a.ToTensor(), scale.Exponent, "The result");
    }

    private static void Threshold(in MatrixView tall, double threshold)
    {
        double norm = Math.Sqrt(tall.SquaredNorm());
        if (norm <= threshold)
        {
            tall.Clear();
            return;
        }

        using Arena arena = Arena.Borrow();
        Span<double> values = arena.Take(tall.Columns);
        bool gramIsAccurate = threshold >= SmallestShareByGram * norm;
        bool svdIsQuicker = tall.Rows * SquaredColumnsPerRow < (double)tall.Columns * tall.Columns && BidiagonalSvd.Suits(tall);
        MatrixView v = gramIsAccurate && !svdIsQuicker ? ByGram(tall, values, arena) : BySvd(tall, values, arena);
        int rank = 0;
        while (rank < values.Length && values[rank] > threshold)
        {
            rank++;
        }

        // U·(Σ − τ)·Vᴴ = A·V·(1 − τ/Σ)·Vᴴ
        MatrixView left = arena.Matrix(tall.Rows, rank, tall.IsComplex);
        Gemm.Multiply(tall, v.ColumnRange(0, rank), left);
        for (int j = 0; j < rank; j++)
        {
            left.Column(j).Scale(1 - (threshold / values[j]));
        }

        Gemm.Multiply(left, v.ColumnRange(0, rank).Adjoint, tall);
    }

    private static MatrixView ByGram(in MatrixView tall, Span<double> values, Arena arena)
    {
        MatrixView gram = arena.Matrix(tall.Columns, tall.Columns, tall.IsComplex);
        Gemm.LowerGram(tall.Adjoint, gram);
        MatrixView v = HermitianEigen.Decompose(gram, values, arena);
        foreach (ref double value in values)
        {
            value = Math.Sqrt(Math.Max(0, value));
        }

        return v;
    }

    private static MatrixView BySvd(in MatrixView tall, Span<double> values, Arena arena)
    {
        MatrixView v = arena.Matrix(tall.Columns, tall.Columns, tall.IsComplex);
        MatrixSvd.Factor(tall, arena.Matrix(tall.Rows, 0, tall.IsComplex), values, v);
        return v;
    }
}
