using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Shrinks the singular values of each transformed slice of a tensor that changes little between calls.</summary>
internal sealed class TubalShrinker
{
    private readonly Spectrum spectrum;
    private readonly TrackedSlice[] slices;

    // A learned transform's matrix, which its plan reads at each use.
    private readonly double[]? learned;

    public TubalShrinker(TubalLayout layout, TubalBasis basis, Arena arena)
    {
        learned = basis == TubalBasis.Learned ? new double[(layout.Depth + Simd.MostDoubles) * (layout.Depth + 2)] : null;
        TubePlan plan = basis switch
        {
            TubalBasis.Fourier => TubeTransform.FourierOver(layout.TubeLengths).Plan(layout.Depth),
            TubalBasis.Cosine when layout.TubeLengths is [int outer, int inner] => new TwoAxisCosinePlan(outer, inner),
            _ => new RealPlan(TubeTransform.Cosine, layout.Depth, learned),
        };
        spectrum = new Spectrum(plan, layout.Rows, layout.Columns, Layout.RowMajor, arena);
        slices = [.. Enumerable.Range(0, spectrum.Count).Select(f => new TrackedSlice(f))];
        NoiseEdge = (Math.Sqrt(layout.Rows) + Math.Sqrt(layout.Columns)) / Math.Sqrt(plan.NormFactor);
    }

    /// <summary>The largest singular value in a slice of white noise of deviation 1 (Marchenko and Pastur).</summary>
    public double NoiseEdge { get; }

    public int Rank => slices.Max(slice => slice.Rank);

    public double LargestDropped => slices.Max(slice => slice.LargestDropped);

    /// <summary>The degrees of freedom of the last result.</summary>
    public double Freedom => slices.Select((slice, f) => spectrum.Plan.Multiplicity(f) * FreedomOf(slice.Rank)).Sum();

    /// <summary>Turns a learned transform into the principal components of these tubes. Any other stays as it is.</summary>
    public void Learn(double[] values)
    {
        if (learned is null)
        {
            return;
        }

        using Arena arena = Arena.Borrow();
        int depth = spectrum.Plan.Depth;
        MatrixView gram = arena.Matrix(depth, depth, complex: false);
        Gemm.LowerGram(new MatrixView(values, 0, depth, spectrum.Rows * spectrum.Columns, 1, depth), gram);
        HermitianEigen.Decompose(gram, arena.Take(depth), arena).CopyTo(new MatrixView(learned, 0, depth, depth, 1, depth));
    }

    /// <summary>Shrinks in place. See <see cref="TrackedSlice.Shrink"/>.</summary>
    public void Shrink(double[] values, TubalShrinkage shrinkage, bool widen)
    {
        spectrum.CopyFrom(values);
        double flops = spectrum.ProductFlops(3 * (Rank + 4));
        Workers.For(spectrum.Count, flops, (spectrum, slices, shrinkage, widen), static (job, f) =>
            job.slices[f].Shrink(job.spectrum[f].Transposed, job.shrinkage, job.widen)
        );
        spectrum.CopyTo(values);
    }

    private double FreedomOf(double rank) => rank * (spectrum.Rows + spectrum.Columns - rank);
}
