using System.Numerics;

namespace TensorKaczmarz.Restoration;

/// <summary>Fits a line's complex amplitude at each chunk, as a parabola in time through the chunks around it.</summary>
internal static class DriftingAmplitude
{
    // So many chunks on each side count: a second and a half. The notch that results is about 1 Hz wide.
    private const int Reach = 12;

    private const int Terms = 3;
    private const int Unknowns = 2 * Terms;

    // Ridges, in rows' worth. They settle the fit where gaps leave few rows, and the slope and the bend give way first.
    private const double LevelRidge = 1e-4;
    private const double DriftRidge = 0.02;

    private static readonly double[] Window = Hann.Of((2 * Reach) + 1);

    public static Complex[] Fit(ChunkSums[] chunks)
    {
        var amplitudes = new Complex[chunks.Length];
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            amplitudes[chunk] = FitAt(chunks, chunk);
        }

        return amplitudes;
    }

    private static Complex FitAt(ChunkSums[] chunks, int center)
    {
        // The sums of each kind, times each power of the time from the centre.
        Span<double> norms = stackalloc double[(2 * Terms) - 1];
        Span<Complex> images = stackalloc Complex[(2 * Terms) - 1];
        Span<Complex> products = stackalloc Complex[(2 * Terms) - 1];
        norms.Clear();
        images.Clear();
        products.Clear();
        double trust = 0;
        for (int chunk = Math.Max(0, center - Reach); chunk <= Math.Min(chunks.Length - 1, center + Reach); chunk++)
        {
            ref ChunkSums sums = ref chunks[chunk];
            double time = (chunk - center) / (double)Reach;
            double weight = sums.Weight * Window[Reach + chunk - center];
            trust = Math.Max(trust, weight);
            for (int power = 0; power < norms.Length; power++)
            {
                norms[power] += weight * sums.Norm;
                images[power] += weight * sums.Image;
                products[power] += weight * sums.Product;
                weight *= time;
            }
        }

        return norms[0] > 0 ? Solve(norms, images, products, trust) : Complex.Zero;
    }

    // The unknowns are the real and the imaginary part of each term, from the highest. Elimination leaves the two that are wanted.
    private static Complex Solve(Span<double> norms, Span<Complex> images, Span<Complex> products, double trust)
    {
        const int Width = Unknowns + 1;
        Span<double> system = stackalloc double[Unknowns * Width];
        for (int i = 0; i < Terms; i++)
        {
            int power = Terms - 1 - i;
            Span<double> real = system.Slice(2 * i * Width, Width);
            Span<double> imaginary = system.Slice(((2 * i) + 1) * Width, Width);
            for (int j = 0; j < Terms; j++)
            {
                int sum = power + Terms - 1 - j;
                real[2 * j] = norms[sum] + images[sum].Real;
                real[(2 * j) + 1] = -images[sum].Imaginary;
                imaginary[2 * j] = -images[sum].Imaginary;
                imaginary[(2 * j) + 1] = norms[sum] - images[sum].Real;
            }

            double ridge = trust * (power == 0 ? LevelRidge : DriftRidge);
            real[2 * i] += ridge;
            imaginary[(2 * i) + 1] += ridge;
            real[Unknowns] = 2 * products[power].Real;
            imaginary[Unknowns] = 2 * products[power].Imaginary;
        }

        for (int pivot = 0; pivot < Unknowns - 1; pivot++)
        {
            for (int row = pivot + 1; row < Unknowns; row++)
            {
                double factor = system[(row * Width) + pivot] / system[(pivot * Width) + pivot];
                for (int column = pivot + 1; column < Width; column++)
                {
                    system[(row * Width) + column] -= factor * system[(pivot * Width) + column];
                }
            }
        }

        double imaginaryPart = system[^1] / system[^2];
        Span<double> realRow = system[..^Width];
        return new Complex((realRow[^1] - (realRow[^2] * imaginaryPart)) / realRow[^3], imaginaryPart);
    }
}
