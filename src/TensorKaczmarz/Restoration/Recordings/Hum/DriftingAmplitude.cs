using System.Numerics;
using TensorKaczmarz.Kernels;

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

    // The Hann window times each power of the time from its centre, with a row for each power.
    private static readonly Excerpt Windows = WindowsInTime();

    public static Complex[] Fit(ChunkSums[] chunks)
    {
        var moments = new Moments(
            Norms: MomentsOf(chunks, sums => sums.Norm),
            RealImages: MomentsOf(chunks, sums => sums.Image.Real),
            ImaginaryImages: MomentsOf(chunks, sums => sums.Image.Imaginary),
            RealProducts: MomentsOf(chunks, sums => sums.Product.Real),
            ImaginaryProducts: MomentsOf(chunks, sums => sums.Product.Imaginary),
            Trusts: MomentsOf(chunks, _ => 1.0 / Reach)
        );
        var amplitudes = new Complex[chunks.Length];
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            amplitudes[chunk] = moments.Norms[0, chunk] > 0 ? Solve(moments, chunk) : Complex.Zero;
        }

        return amplitudes;
    }

    private static Excerpt WindowsInTime()
    {
        var windows = new Excerpt((2 * Terms) - 1, (2 * Reach) + 1);
        for (int power = 0; power < windows.Rows; power++)
        {
            for (int at = 0; at < windows.Channels; at++)
            {
                windows[power, at] = Hann.At(at, windows.Channels) * Math.Pow((at - Reach) / (double)Reach, power);
            }
        }

        return windows;
    }

    // Σ weight·part·window·timeᵖ around each chunk, with a row for each power p.
    private static Excerpt MomentsOf(ChunkSums[] chunks, Func<ChunkSums, double> part)
    {
        var padded = new double[chunks.Length + (2 * Reach)];
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            padded[Reach + chunk] = chunks[chunk].Weight * part(chunks[chunk]);
        }

        var moments = new Excerpt(Windows.Rows, chunks.Length);
        Gemm.Multiply(new MatrixView(padded, 0, chunks.Length, Windows.Channels, 1, 1), Windows.Matrix, moments.Matrix);
        return moments;
    }

    // The unknowns are the real and the imaginary part of each term, from the highest. Elimination leaves the last two.
    private static Complex Solve(Moments moments, int chunk)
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
                real[2 * j] = moments.Norms[sum, chunk] + moments.RealImages[sum, chunk];
                real[(2 * j) + 1] = -moments.ImaginaryImages[sum, chunk];
                imaginary[2 * j] = -moments.ImaginaryImages[sum, chunk];
                imaginary[(2 * j) + 1] = moments.Norms[sum, chunk] - moments.RealImages[sum, chunk];
            }

            double ridge = moments.Trusts[0, chunk] * (power == 0 ? LevelRidge : DriftRidge);
            real[2 * i] += ridge;
            imaginary[(2 * i) + 1] += ridge;
            real[Unknowns] = 2 * moments.RealProducts[power, chunk];
            imaginary[Unknowns] = 2 * moments.ImaginaryProducts[power, chunk];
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

    private sealed record Moments(
        Excerpt Norms,
        Excerpt RealImages,
        Excerpt ImaginaryImages,
        Excerpt RealProducts,
        Excerpt ImaginaryProducts,
        Excerpt Trusts
    );
}
