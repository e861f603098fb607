using System.Numerics;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The Wiener filter with few future rows that a <see cref="RecordingModel"/>'s spectra give. It takes E[noise | window] from
/// each row, where hum counts as noise and a baseline as signal.
/// </summary>
internal static class LinearDenoiser
{
    private const int MostUnknowns = 2048;
    private const double Loading = 1e-13;

    // Powers over that of the noise. A baseline is all but unbounded. Hum is strong, and its harmonics fall as 1/order².
    private const double BaselinePower = 1e6;
    private const double HumPower = 30;

    // The mains wanders by about so many Hz.
    private const double HumWidth = 0.1;

    /// <param name="model">What a fit learned.</param>
    /// <param name="future">The most later rows to use. Spectra from a short recording resolve only a few.</param>
    public static RowFilter Of(RecordingModel model, int future)
    {
        RecordingFilter filter = model.Filter;
        int channels = model.Channels;
        int reach = filter.Bases is [] ? 0 : Math.Min(filter.Bases[0].Window / 2, MostUnknowns / channels / 2);
        var shape = new LagShape(channels, channels, Past: reach, Future: Math.Min(future, reach));

        (MatrixView covariance, MatrixView withNoise) = Covariances(model, shape);
        int guessed = GuessFit.SizeFor(shape, examples: double.PositiveInfinity);
        MatrixView nearby = covariance.Block(0, 0, guessed, guessed);
        double[] deviations = [.. Enumerable.Range(0, channels).Select(channel => Math.Sqrt(nearby.Real(channel, channel)))];

        // The model knows no levels, so a guess takes them from the rows beside it.
        AddBaselines(filter, shape, covariance);
        RowGuess forward = GuessFit.Forward(nearby, channels) with { Deviations = deviations };
        RowGuess backward = GuessFit.Backward(nearby, channels, shape.Future) with { Deviations = deviations };

        MatrixView weights = GramSolver.Solve(covariance, withNoise, Loading);
        KeepSignal(filter, shape, weights);
        return new RowFilter(shape, weights.Data, new double[channels], new double[channels], [], forward, backward);
    }

    // E[u·uᵀ] and E[u·noiseᵀ], in the data's units. They are zero for the channels that are not filtered.
    private static (MatrixView Covariance, MatrixView WithNoise) Covariances(RecordingModel model, LagShape shape)
    {
        RecordingFilter filter = model.Filter;
        MatrixView covariance = PlainMatrix.Zeros(shape.Size, shape.Size);
        MatrixView withNoise = PlainMatrix.Zeros(shape.Size, shape.Outputs);
        if (filter.Bases is [])
        {
            return (covariance, withNoise);
        }

        SpectralBasis basis = filter.Bases[0];
        double[] noise = [.. Enumerable.Range(0, shape.Taps).Select(lag => AtLag(basis, lag, bin => basis.NoisePowers[bin]))];
        double[] hum = [.. Enumerable.Range(0, shape.Taps).Select(lag => HumAt(model.Hum, lag))];
        for (int i = 0; i < basis.Channels; i++)
        {
            int first = filter.Channels[i];
            for (int j = 0; j < basis.Channels; j++)
            {
                Complex[] spectrum = SpectrumOf(basis, i, j);
                for (int lag = 0; lag < shape.Taps; lag++)
                {
                    double value = AtLag(basis, lag, bin => spectrum[bin]) + (i == j ? hum[lag] : 0);
                    SetDiagonal(covariance, shape, first, filter.Channels[j], lag, value * filter.Levels[i] * filter.Levels[j]);
                }
            }

            for (int row = 0; row < shape.Taps; row++)
            {
                int lag = Math.Abs(row - shape.Future);
                withNoise.Real((row * shape.Inputs) + first, first) = (noise[lag] + hum[lag]) * Math.Pow(filter.Levels[i], 2);
            }
        }

        return (covariance, withNoise);
    }

    // Σ U_ik·conj(U_jk)·noise/share_k at each frequency
    private static Complex[] SpectrumOf(SpectralBasis basis, int i, int j)
    {
        var spectrum = new Complex[basis.Axes.Bins];
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            MatrixView axes = basis.Axes[bin];
            for (int axis = 0; axis < basis.Channels; axis++)
            {
                double share = Math.Max(Precision.Epsilon, basis.NoiseShares[(bin * basis.Channels) + axis]);
                spectrum[bin] += axes[i, axis] * Complex.Conjugate(axes[j, axis]) * basis.NoisePowers[bin] / share;
            }
        }

        return spectrum;
    }

    // The inverse transform of half a spectrum.
    private static double AtLag(SpectralBasis basis, int lag, Func<int, Complex> spectrum)
    {
        double sum = 0;
        for (int bin = 0; bin < basis.Axes.Bins; bin++)
        {
            double copies = bin == 0 || 2 * bin == basis.Window ? 1 : 2;
            sum += copies * (spectrum(bin) * Complex.FromPolarCoordinates(1, Math.Tau * bin * lag / basis.Window)).Real;
        }

        return sum / basis.Window;
    }

    // An aliased harmonic may land on the signal, and a fixed filter cannot tell whether it is there.
    private static double HumAt(Mains? mains, int lag)
    {
        if (mains is null)
        {
            return 0;
        }

        double phase = Math.Tau * lag / mains.Rate;
        double Line(int order) => Math.Cos(phase * mains.SeenAt(order)) * Math.Exp(-Math.Pow(phase * order * HumWidth, 2) / 2);
        IEnumerable<int> orders = mains.Orders.Where(order => order == 1 || !mains.IsAliased(order));
        return HumPower * orders.Sum(order => Line(order) / (order * order));
    }

    // The covariance of one channel with another so many rows earlier, wherever the window holds such a pair.
    private static void SetDiagonal(in MatrixView covariance, LagShape shape, int later, int earlier, int lag, double value)
    {
        for (int row = 0; row + lag < shape.Taps; row++)
        {
            int newer = (row * shape.Inputs) + later;
            int older = ((row + lag) * shape.Inputs) + earlier;
            covariance.Real(newer, older) = value;
            covariance.Real(older, newer) = value;
        }
    }

    private static void AddBaselines(RecordingFilter filter, LagShape shape, in MatrixView covariance)
    {
        foreach ((int channel, double level) in filter.Channels.Zip(filter.Levels))
        {
            for (int i = channel; i < shape.Size; i += shape.Inputs)
            {
                for (int j = channel; j < shape.Size; j += shape.Inputs)
                {
                    covariance.Real(i, j) += BaselinePower * level * level;
                }
            }
        }
    }

    // Turns the weights that find the noise into those that leave the rest.
    private static void KeepSignal(RecordingFilter filter, LagShape shape, MatrixView weights)
    {
        foreach ((int channel, double[] shares) in filter.Derived)
        {
            for (int source = 0; source < shares.Length; source++)
            {
                Entrywise.Add(weights.Values(channel), weights.Values(source), source == channel ? 0 : shares[source]);
            }
        }

        weights.Scale(-1);
        for (int output = 0; output < shape.Outputs; output++)
        {
            // However large an offset is, none of it is noise.
            for (int input = 0; input < shape.Inputs; input++)
            {
                double gain = Enumerable.Range(0, shape.Taps).Sum(row => weights.Real((row * shape.Inputs) + input, output));
                weights.Real(shape.Present + input, output) -= gain;
            }

            weights.Real(shape.Present + output, output) += 1;
        }
    }
}
