using System.Numerics;

namespace TensorKaczmarz.Restoration;

/// <summary>The normal equations of y ≈ Re(a·w) over some rows, for a known wave w and an unknown amplitude a.</summary>
internal struct ChunkSums
{
    private double squares;
    private int count;

    /// <summary>Σ y·w̄</summary>
    public Complex Product { get; private set; }

    /// <summary>Σ |w|²</summary>
    public double Norm { get; private set; }

    /// <summary>Σ w², which is small unless there are gaps, or the wave is near half the rate.</summary>
    public Complex Image { get; private set; }

    /// <summary>How far these rows are trusted.</summary>
    public double Weight { get; set; }

    /// <summary>The mean of y².</summary>
    public readonly double Power => count == 0 ? 0 : squares / count;

    public void Add(double value, Complex wave)
    {
        Product += value * Complex.Conjugate(wave);
        Norm += (wave.Real * wave.Real) + (wave.Imaginary * wave.Imaginary);
        Image += wave * wave;
        squares += value * value;
        count++;
    }

    /// <summary>What <see cref="Product"/> would be if y were the wave at this amplitude.</summary>
    public readonly Complex ProductOf(Complex amplitude) => 0.5 * ((amplitude * Norm) + Complex.Conjugate(amplitude * Image));
}
