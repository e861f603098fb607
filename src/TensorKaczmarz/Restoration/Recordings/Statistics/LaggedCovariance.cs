using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// R[τ] = Σ x[t]·x[t − τ]ᵀ for each lag τ below a limit. The sums are exact, take memory that does not grow with the rows,
/// and merge. They are kept as a cross-spectrum of twice the length, where a row costs the same however many lags there are.
/// </summary>
internal sealed class LaggedCovariance
{
    private const int SegmentsAtOnce = 32;

    private readonly FourierPlan plan;
    private readonly Slices sums;

    public LaggedCovariance(int channels, int lags)
    {
        MemoryGuard.Require(2.0 * lags * channels * channels, $"The covariance of {channels} channels", copies: 4);
        plan = new FourierPlan(2 * lags);
        sums = new Slices(channels, channels, 2 * lags);
    }

    public int Lags => sums.Length / 2;

    /// <summary>
    /// Adds the terms of the rows from <paramref name="firstNew"/> on. The others are their past, with zeros before.
    /// </summary>
    public void Add(Excerpt rows, int firstNew = 0)
    {
        for (int first = firstNew; first < rows.Rows; first += SegmentsAtOnce * Lags)
        {
            int segments = Math.Min(SegmentsAtOnce, Ceiling.Divide(rows.Rows - first, Lags));
            Slices present = Transform(rows, first, segments, past: 0);
            Slices withPast = Transform(rows, first, segments, past: Lags);
            Workers.For(sums.Bins, 4.0 * sums.Values.Length * segments, (present, withPast, sums), static (job, bin) =>
                Gemm.Add(job.present[bin], job.withPast[bin].Adjoint, job.sums[bin])
            );
        }
    }

    /// <summary>Adds the sums of another recording, which has as many channels and lags.</summary>
    public void Merge(LaggedCovariance other) => sums.Tubes.Add(other.sums.Tubes);

    /// <summary>The sums so far: R[τ] is plane τ.</summary>
    public Slices ToLags()
    {
        var lags = new Slices(sums.Rows, sums.Columns, sums.Length);
        plan.Run(sums.Tubes, lags.Tubes, inverse: true);
        return lags with { Length = Lags };
    }

    // Each segment fills the second half of its tube, after so much of its past.
    private Slices Transform(Excerpt rows, int first, int segments, int past)
    {
        var cut = new Slices(rows.Channels, segments, sums.Length);
        for (int segment = 0; segment < segments; segment++)
        {
            int start = first + (segment * Lags);
            for (int row = Math.Max(0, start - past); row < Math.Min(rows.Rows, start + Lags); row++)
            {
                rows.Row(row).CopyTo(cut.Values.AsSpan(cut.Plane(Lags + row - start).IndexOf(0, segment)));
            }
        }

        var spectra = new Slices(rows.Channels, segments, sums.Length);
        plan.Run(cut.Tubes, spectra.Tubes, inverse: false);
        return spectra;
    }
}
