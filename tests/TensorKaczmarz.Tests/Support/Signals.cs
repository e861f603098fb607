using TensorKaczmarz.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests;

/// <summary>Generated recordings, and the arithmetic of testing them.</summary>
internal static class Signals
{
    public const double Rate = 250;

    public static Excerpt Of(int rows, int channels, Func<int, int, double> value) =>
        new([.. Enumerable.Range(0, rows * channels).Select(at => value(at / channels, at % channels))], rows, channels);

    /// <summary>Sharp pulses and slow bumps at an uneven pace, mixed differently into each channel.</summary>
    public static Excerpt Beats(int rows, int channels) =>
        Of(rows, channels, (t, c) =>
        {
            double phase = ((t + (20 * Math.Sin(t / 170.0))) % 200) - 60;
            double pulse = Math.Exp(-Math.Pow(phase / 4, 2));
            double bump = 0.3 * Math.Exp(-Math.Pow((phase - 70) / 18, 2));
            return ((1.5 + Math.Cos(c)) * pulse) + (Math.Sin((2 * c) + 1) * bump);
        });

    /// <summary>Harmonics of a frequency that swings by so many Hz, with amplitudes that swing by a third.</summary>
    public static Excerpt Hum(int rows, int channels, double frequency, double swing, int[] orders, double rate = Rate) =>
        Of(rows, channels, (t, c) =>
        {
            double seconds = t / rate;
            double phase = 2 * Math.PI * ((frequency * seconds) + (3 * swing * Math.Sin(seconds / 3)));
            return orders.Sum(order => (1 + (Math.Sin(seconds / 2) / 3)) * Math.Cos((order * phase) + (c * order)) / order);
        });

    public static Excerpt With(this Excerpt signal, Func<int, int, double, double> change) =>
        Of(signal.Rows, signal.Channels, (t, c) => change(t, c, signal[t, c]));

    public static Excerpt Plus(this Excerpt signal, Excerpt other) => signal.With((t, c, value) => value + other[t, c]);

    public static Excerpt Noisy(this Excerpt signal, double level = 0.1, int seed = 1)
    {
        double[] noise = Tensor3.Random(1, 1, signal.All.Length, seed).Values;
        return signal.With((t, c, value) => value + (level * noise[(t * signal.Channels) + c]));
    }

    public static GridView AsPart(this Excerpt signal) =>
        GridView.PartsOf(new NamedArray(signal.Values, "tc", signal.Rows, signal.Channels))[0];

    public static Excerpt Denoised(this Excerpt noisy, DenoiseOptions? options = null, List<string>? notes = null)
    {
        Excerpt result = noisy with { Values = [.. noisy.All] };
        RecordingDenoiser.DenoiseInPlace(result.AsPart(), options ?? new DenoiseOptions(), notes ?? []);
        return result;
    }

    /// <summary>The root mean square difference, over the chosen cells that are finite.</summary>
    public static double ErrorFrom(this Excerpt signal, Excerpt truth, Func<int, int, bool>? chosen = null)
    {
        Excerpt errors = signal.With((t, c, value) => chosen?.Invoke(t, c) == false ? double.NaN : value - truth[t, c]);
        return Math.Sqrt(errors.Values.Where(double.IsFinite).Average(error => error * error));
    }

    public static NextRow AsStream(this Excerpt signal, Action<int>? onRead = null)
    {
        int row = 0;
        return values =>
        {
            if (row == signal.Rows)
            {
                return false;
            }

            onRead?.Invoke(row);
            signal.Row(row++).CopyTo(values);
            return true;
        };
    }
}
