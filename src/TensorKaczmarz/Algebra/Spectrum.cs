using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>A tensor after its tube transform: a list of real and complex matrices, which multiply one by one.</summary>
internal sealed class Spectrum
{
    /// <summary>What a pass over memory counts as for each entry, when the number of threads is picked.</summary>
    public const double PassFlopsPerEntry = 30;

    // Likewise for each entry of a factorisation, beside the part that grows with the size of a slice.
    private const double FactorOverhead = 20;

    // A product must read the left factor however narrow the right one is. That counts as this many more columns.
    private const int ReadingColumns = 4;

    private readonly SpectrumPlanes planes;

    /// <summary>Uninitialised slices, which live as long as the arena does.</summary>
    public Spectrum(TubePlan plan, int rows, int columns, Layout layout, Arena arena)
    {
        Plan = plan;
        Rows = rows;
        Columns = columns;
        Layout = layout;
        Count = plan.SliceCount;
        planes = new SpectrumPlanes(plan, rows, columns, layout, arena);
    }

    public TubePlan Plan { get; }

    public int Rows { get; }

    public int Columns { get; }

    public Layout Layout { get; }

    /// <summary>The number of slices.</summary>
    public int Count { get; }

    public double Entries => (double)Rows * Columns * Plan.Depth;

    /// <summary>Roughly what it costs to factor every slice.</summary>
    public double FactorFlops => Entries * (FactorOverhead + (4.0 * Math.Min(Rows, Columns)));

    private double PassFlops => PassFlopsPerEntry * Entries;

    public MatrixView this[int slice] => planes.Slice(Plan.FirstPlane(slice), Plan.IsComplex(slice));

    public static Spectrum Of(Tensor3 tensor, Layout layout, Arena arena) =>
        Of(tensor, tensor.Transform.Plan(tensor.Depth), layout, arena);

    public static Spectrum Of(Tensor3 tensor, TubePlan plan, Layout layout, Arena arena)
    {
        var spectrum = new Spectrum(plan, tensor.Rows, tensor.Columns, layout, arena);
        spectrum.CopyFrom(tensor.Values);
        return spectrum;
    }

    /// <summary>Roughly what it costs to multiply every slice by so many columns.</summary>
    public double ProductFlops(int columns) => 4 * Entries * columns;

    /// <summary>Transforms a tensor's values into this spectrum.</summary>
    public void CopyFrom(double[] values) => planes.Transform(values, inverse: false);

    /// <summary>Transforms this spectrum back into a tensor's values.</summary>
    public void CopyTo(double[] values) => planes.Transform(values, inverse: true);

    public Tensor3 ToTensor()
    {
        Tensor3 tensor = Tensor3.Uninitialized(Rows, Columns, Plan.Depth, Plan.Transform);
        CopyTo(tensor.Values);
        return tensor;
    }

    public void Clear() => planes.Clear();

    /// <summary>target = factor·this</summary>
    public void CopyTo(Spectrum target, double factor = 1) =>
        Workers.For(Count, PassFlops, (source: this, target, factor), static (job, f) =>
            Tiled.Copy(job.source[f], job.target[f], job.factor)
        );

    /// <summary>Uninitialised slices of the same shape.</summary>
    public Spectrum Like(Arena arena) => new(Plan, Rows, Columns, Layout, arena);

    /// <summary>Multiplies horizontal slice i by factors[i]. Null leaves them as they are.</summary>
    public void ScaleRows(double[]? factors)
    {
        if (factors is null)
        {
            return;
        }

        Workers.For(Count, PassFlops, (spectrum: this, factors), static (job, f) => job.spectrum[f].ScaleRows(job.factors));
    }

    public Spectrum Copy(Layout layout, Arena arena)
    {
        var copy = new Spectrum(Plan, Rows, Columns, layout, arena);
        CopyTo(copy);
        return copy;
    }

    /// <summary>this += factor·other. Returns the new Frobenius norm.</summary>
    public double Add(Spectrum other, double factor) =>
        ParsevalNorm(other, factor, static (own, other, factor) => Tiled.Add(own, other, factor));

    /// <summary>product = this·right, or thisᴴ·right.</summary>
    public void Multiply(Spectrum right, Spectrum product, bool adjoint = false)
    {
        double flops = ProductFlops(right.Columns + ReadingColumns);
        Workers.For(Count, flops, (a: this, right, product, adjoint), static (job, f) =>
        {
            MatrixView left = job.adjoint ? job.a[f].Adjoint : job.a[f];
            Gemm.Multiply(left, job.right[f], job.product[f]);
        });
    }

    /// <summary>The Frobenius norm of the tensor.</summary>
    public double Norm() => ParsevalNorm(this, 0, static (own, _, _) => Tiled.SquaredNorm(own));

    /// <summary>The Frobenius norm of the difference of the two tensors.</summary>
    public double Distance(Spectrum other) =>
        ParsevalNorm(other, 0, static (own, other, _) => Tiled.SquaredDistance(own, other));

    /// <summary>One cutoff for all slices, as the pseudoinverse of bcirc(A) has.</summary>
    /// <param name="largestEntry">The largest magnitude in the tensor.</param>
    public RankCutoff Cutoff(double largestEntry)
    {
        double relative = RankCutoff.Relative(Rows, Columns, Plan.Depth);

        // The cutoff, relative·σmax, is at most this, so only a value below it needs the costlier estimate.
        double upperBound = relative * largestEntry * Math.Sqrt(Entries / Plan.NormFactor);
        return new RankCutoff(upperBound, () => relative * PowerIteration.EstimateSpectralNorm(this));
    }

    // Parseval's sum, in a fixed order, of a squared norm that is worked out for each slice.
    private double ParsevalNorm(Spectrum other, double factor, Func<MatrixView, MatrixView, double, double> squaredNorm)
    {
        using Arena arena = Arena.Borrow();
        ArraySegment<double> terms = arena.Take(Count);
        Workers.For(Count, PassFlops, (own: this, other, factor, squaredNorm, terms), static (job, f) =>
        {
            double ofSlice = job.squaredNorm(job.own[f], job.other[f], job.factor);
            job.terms.AsSpan()[f] = job.own.Plan.Weight(f) * ofSlice;
        });

        double sum = 0;
        foreach (double term in terms.AsSpan())
        {
            sum += term;
        }

        return Math.Sqrt(sum);
    }
}
