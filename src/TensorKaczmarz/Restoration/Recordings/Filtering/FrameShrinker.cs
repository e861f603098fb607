using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Splits the noise off a signal in overlapping frames, along the axes of one <see cref="SpectralBasis"/>.
/// Each method returns the noise, which stays small however large the signal is. Rows within a window of an end are not whole.
/// </summary>
internal sealed class FrameShrinker(SpectralBasis basis)
{
    private const int FramesOverRow = 4;

    // The squares of the overlapping windows sum to this.
    private const double Overlap = 1.5;

    // Noise alone passes this power in one coefficient of 160,000, so what does is signal, whatever the fit saw.
    private const double Outstanding = 12;

    // A pilot has been shrunk once already, so its power understates the signal's. This was chosen together with the ridge of
    // SimilarStretches, on MIT-BIH record 100, two EEGs and generated signals.
    private const double PilotGain = 3;

    // Frames are transformed together: about so many rows of them, and at least so many frames.
    private const int RowsAtOnce = 512;
    private const int FewestAtOnce = 32;

    private readonly FourierPlan plan = new(basis.Window);
    private readonly double[] hann = Hann.Of(basis.Window);
    private readonly Slices frames = Batch(basis);
    private readonly Slices spectra = Batch(basis);
    private readonly Slices coefficients = Batch(basis);
    private readonly Slices guides = Batch(basis);

    private enum Rule
    {
        Fixed,
        Guarded,
        Threshold,
        Guided,
    }

    private int Hop => basis.Window / FramesOverRow;

    /// <summary>By the fixed filter: a linear map that is symmetric, and about the inverse of the signal's covariance.</summary>
    public Excerpt FixedNoise(Excerpt noisy) => Run(Rule.Fixed, noisy, noisy, []);

    /// <summary>By the fixed filter, but sparing what is too strong to be noise.</summary>
    public Excerpt GuardedNoise(Excerpt noisy) => Run(Rule.Guarded, noisy, noisy, []);

    /// <summary>All but what is too strong to be noise.</summary>
    public Excerpt WeakPart(Excerpt noisy) => Run(Rule.Threshold, noisy, noisy, []);

    /// <summary>By Wiener's rule in each frame, with the signal's power from a pilot. Adds each row's expected error.</summary>
    public Excerpt GuidedNoise(Excerpt noisy, Excerpt pilot, double[] risks) => Run(Rule.Guided, noisy, pilot, risks);

    private static Slices Batch(SpectralBasis basis) =>
        new(basis.Channels, Math.Max(FewestAtOnce, RowsAtOnce * FramesOverRow / basis.Window), basis.Window);

    private Excerpt Run(Rule rule, Excerpt noisy, Excerpt pilot, double[] risks)
    {
        var noise = new Excerpt(noisy.Rows, noisy.Channels);
        var errors = new double[frames.Columns];
        int total = 1 + ((noisy.Rows - basis.Window) / Hop);
        for (int first = 0; first < total; first += frames.Columns)
        {
            Cancellation.Check();
            int count = Math.Min(frames.Columns, total - first);
            Analyze(noisy, first, count, coefficients);
            if (rule == Rule.Guided)
            {
                Analyze(pilot, first, count, guides);
            }

            Array.Clear(errors);
            for (int bin = 0; bin < frames.Bins; bin++)
            {
                KeepNoise(rule, bin, count, errors);
            }

            Synthesize(first, count, noise);
            for (int frame = 0; frame < count && rule == Rule.Guided; frame++)
            {
                Spread(errors[frame] / (frames.Bins * basis.Channels), risks.AsSpan((first + frame) * Hop, basis.Window));
            }
        }

        return noise;
    }

    private void Analyze(Excerpt signal, int first, int count, Slices target)
    {
        // White noise keeps its variance in each coefficient.
        double scale = Math.Sqrt(FramesOverRow / (Overlap * basis.Window));
        for (int t = 0; t < basis.Window; t++)
        {
            RowsAt(signal, t, first, count).CopyTo(frames.Plane(t).ColumnRange(0, count), scale * hann[t]);
        }

        plan.Run(Used(frames, count), Used(spectra, count), inverse: false);
        for (int bin = 0; bin < frames.Bins; bin++)
        {
            Gemm.Multiply(basis.Axes[bin].Adjoint, spectra[bin].ColumnRange(0, count), target[bin].ColumnRange(0, count));
        }
    }

    private void Synthesize(int first, int count, Excerpt sum)
    {
        for (int bin = 0; bin < frames.Bins; bin++)
        {
            Gemm.Multiply(basis.Axes[bin], coefficients[bin].ColumnRange(0, count), spectra[bin].ColumnRange(0, count));
        }

        plan.Run(Used(spectra, count), Used(frames, count), inverse: true);
        double scale = Math.Sqrt(basis.Window / (Overlap * FramesOverRow));
        for (int t = 0; t < basis.Window; t++)
        {
            RowsAt(sum, t, first, count).Add(frames.Plane(t).ColumnRange(0, count), scale * hann[t]);
        }
    }

    private void KeepNoise(Rule rule, int bin, int count, double[] errors)
    {
        MatrixView slice = coefficients[bin];
        int size = basis.Channels;
        int imaginary = slice.ImaginaryOffset;
        double noise = basis.NoisePowers[bin];
        ReadOnlySpan<double> shares = basis.NoiseShares.AsSpan(bin * size, size);
        double[] values = coefficients.Values;
        double[] seen = rule == Rule.Guided ? guides.Values : values;
        for (int frame = 0; frame < count; frame++)
        {
            double error = 0;
            for (int axis = 0; axis < size; axis++)
            {
                int at = slice.Offset + (frame * size) + axis;
                double other = imaginary == 0 ? 0 : seen[at + imaginary];
                double power = (seen[at] * seen[at]) + (other * other);
                double share = rule switch
                {
                    Rule.Fixed => shares[axis],
                    Rule.Guarded => Math.Min(shares[axis], Outstanding * noise / power),
                    Rule.Threshold => Math.Min(1, Outstanding * noise / power),
                    _ => noise / (noise + (PilotGain * power)),
                };
                error += (1 - share) * noise;
                values[at] *= share;
                values[at + imaginary] *= imaginary == 0 ? 1 : share;
            }

            errors[frame] += error;
        }
    }

    private void Spread(double error, Span<double> risks)
    {
        for (int t = 0; t < risks.Length; t++)
        {
            risks[t] += error * hann[t] * hann[t] / Overlap;
        }
    }

    // Row t of each of some frames, as the columns of a matrix.
    private MatrixView RowsAt(Excerpt signal, int t, int first, int count) =>
        new(signal.Values, ((first * Hop) + t) * signal.Channels, signal.Channels, count, 1, Hop * signal.Channels);

    private static MatrixView Used(Slices batch, int count) => batch.Tubes.RowRange(0, count * batch.Rows);
}
