using System.Numerics;

namespace TensorKaczmarz.Restoration;

/// <summary>The normal equations of y ≈ Re(a·w) over some rows, for a known wave w and an unknown amplitude a.</summary>
/// <param name="Product">Σ y·w̄</param>
/// <param name="Norm">Σ |w|²</param>
/// <param name="Image">Σ w², which is small unless there are gaps, or the wave is near half the rate.</param>
/// <param name="Power">The mean of y².</param>
/// <param name="Weight">How far these rows are trusted.</param>
internal readonly record struct ChunkSums(Complex Product, double Norm, Complex Image, double Power, double Weight)
{
    /// <summary>Sums the rows whose value is not NaN.</summary>
    public static ChunkSums Of(ReadOnlySpan<double> values, ReadOnlySpan<Complex> wave)
    {
        double withCos = 0;
        double withSin = 0;
        double cosSquares = 0;
        double sinSquares = 0;
        double crossed = 0;
        double squares = 0;
        int count = 0;
        for (int row = 0; row < values.Length; row++)
        {
            double value = values[row];
            if (double.IsNaN(value))
            {
                continue;
            }

            double cos = wave[row].Real;
            double sin = wave[row].Imaginary;
            withCos += value * cos;
            withSin += value * sin;
            cosSquares += cos * cos;
            sinSquares += sin * sin;
            crossed += cos * sin;
            squares += value * value;
            count++;
        }

        var image = new Complex(cosSquares - sinSquares, 2 * crossed);
        return new ChunkSums(new Complex(withCos, -withSin), cosSquares + sinSquares, image, squares / Math.Max(1, count), 1);
    }

    /// <summary>|value|², without the root that <see cref="Complex.Magnitude"/> takes.</summary>
    public static double Squared(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>What <see cref="Product"/> would be if y were the wave at this amplitude.</summary>
    public Complex ProductOf(Complex amplitude) => 0.5 * ((amplitude * Norm) + Complex.Conjugate(amplitude * Image));
}
