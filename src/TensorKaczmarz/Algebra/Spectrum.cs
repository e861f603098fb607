using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>How each slice of a <see cref="Spectrum"/> lies in memory.</summary>
internal enum Layout
{
    ColumnMajor,
    RowMajor,
}

/// <summary>A tensor after its tube transform: a list of real and complex matrices, which multiply one by one.</summary>
internal sealed class Spectrum
{
    /// <summary>What a pass over memory counts as, for each entry, when <see cref="Workers"/> picks a number of threads.</summary>
    public const double PassFlopsPerEntry = 30;

    private readonly SpectrumPlanes planes;

    /// <summary>Uninitialised slices, which live as long as the arena does.</summary>
    public Spectrum(TubePlan plan, int rows, int columns, Layout layout, Arena arena)
    {
        (Plan, Rows, Columns, Layout, Count) = (plan, rows, columns, layout, plan.SliceCount);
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
    public double FactorFlops => Entries * (20 + (4.0 * Math.Min(Rows, Columns)));

    // Passes over memory are charged as this many operations an entry, when deciding on threads.
    private double PassFlops => 30 * Entries;

    public MatrixView this[int slice] => planes.Slice(Plan.FirstPlane(slice), Plan.IsComplex(slice));

    public static Spectrum Of(Tensor3 tensor, Layout layout, Arena arena) =>
        Of(tensor, tensor.Transform.Plan(tensor.Depth), layout, arena);

    public static Spectrum Of(Tensor3 tensor, TubePlan plan, Layout layout, Arena arena)
    {
        var spectrum = new Spectrum(plan, tensor.Rows, tensor.Columns, layout, arena);
        spectrum.CopyFrom(tensor.Values);
        return spectrum;
    }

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
    public void ScaleRows(double[]? factors) =>
        Workers.For(factors is null ? 0 : Count, PassFlops, (spectrum: this, factors), static (job, f) =>
            job.spectrum[f].ScaleRows(job.factors)
        );

    public Spectrum Copy(Layout layout, Arena arena)
    {
        var copy = new Spectrum(Plan, Rows, Columns, layout, arena);
        CopyTo(copy);
        return copy;
    }

    /// <summary>this += factor·other. Returns the new Frobenius norm.</summary>
    public double Add(Spectrum other, double factor) =>
        Norm(other, factor, static (own, other, factor) => Tiled.Add(own, other, factor));

    /// <summary>product = this·right, or thisᴴ·right.</summary>
    public void Multiply(Spectrum right, Spectrum product, bool adjoint = false) =>
        Workers.For(Count, 4 * Entries * (right.Columns + 4), (a: this, right, product, adjoint), static (job, f) =>
            Gemm.Multiply(job.adjoint ? job.a[f].Adjoint : job.a[f], job.right[f], job.product[f])
        );

    /// <summary>The Frobenius norm of the tensor.</summary>
    public double Norm() => Norm(this, 0, static (own, _, _) => Tiled.SquaredNorm(own));

    /// <summary>The Frobenius norm of the difference of the two tensors.</summary>
    public double Distance(Spectrum other) => Norm(other, 0, static (own, other, _) => Tiled.SquaredDistance(own, other));

    /// <summary>One cutoff for all slices, as the pseudoinverse of bcirc(A) has.</summary>
    /// <param name="largestEntry">The largest magnitude in the tensor.</param>
    public RankCutoff Cutoff(double largestEntry)
    {
        double relative = RankCutoff.Relative(Rows, Columns, Plan.Depth);
        return new RankCutoff(relative * largestEntry * Math.Sqrt(Entries / Plan.NormFactor), () =>
            relative * EstimateSpectralNorm()
        );
    }

    // Parseval's sum, in a fixed order, of a squared norm that is worked out for each slice.
    private double Norm(Spectrum other, double factor, Func<MatrixView, MatrixView, double, double> squaredNorm)
    {
        using Arena arena = Arena.Borrow();
        ArraySegment<double> terms = arena.Take(Count);
        Workers.For(Count, PassFlops, (own: this, other, factor, squaredNorm, terms), static (job, f) =>
            job.terms.AsSpan()[f] = job.own.Plan.Weight(f) * job.squaredNorm(job.own[f], job.other[f], job.factor)
        );
        double sum = 0;
        foreach (double term in terms.AsSpan())
        {
            sum += term;
        }

        return Math.Sqrt(sum);
    }

    // Power iteration from each slice's longest column, which is within √Columns of σmax before the first step.
    private double EstimateSpectralNorm()
    {
        const int Steps = 6;
        double largest = 0;
        for (int f = 0; f < Count; f++)
        {
            MatrixView slice = Layout == Layout.ColumnMajor ? this[f] : this[f].Adjoint;
            if (slice.SquaredNorm() <= largest * largest)
            {
                continue;
            }

            using Arena arena = Arena.Borrow();
            int longest = Enumerable.Range(0, slice.Columns).MaxBy(j => slice.Column(j).SquaredNorm());
            MatrixView u = arena.Copy(slice.Column(longest)),
                v = arena.Matrix(slice.Columns, 1, slice.IsComplex);
            for (int step = 0; step < Steps && u.SquaredNorm() > 0; step++)
            {
                u.CopyTo(u, 1 / Math.Sqrt(u.SquaredNorm()));
                Gemm.Multiply(slice.Adjoint, u, v);
                largest = Math.Max(largest, Math.Sqrt(v.SquaredNorm()));
                Gemm.Multiply(slice, v, u);
            }
        }

        return largest;
    }
}
