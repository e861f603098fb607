namespace TensorKaczmarz.Restoration;

/// <summary>The parts of a block's spectrum. The first two make up the finest octave.</summary>
internal enum Band
{
    /// <summary>Above half the highest frequency along both axes, where a scene has least.</summary>
    Corner,

    /// <summary>Above half along one axis only.</summary>
    Sides,
    SecondOctave,
    ThirdOctave,
    FourthOctave,
}

/// <summary>A small square of a slice, as the mean power of its cosine coefficients in each band.</summary>
internal sealed class BlockPowers(int at, double brightness, int components)
{
    public const int Bands = 5;

    // Each band is split like a chessboard. Noise in one half is independent of that in the other, and a scene is not.
    private readonly float[] powers = new float[components * Bands * 2];

    /// <summary>Its first point on the grid.</summary>
    public int At { get; } = at;

    /// <summary>The mean of the channels, in the data's units.</summary>
    public double Brightness { get; } = brightness;

    /// <summary>Of the first component's values. Gaussian noise has 3, and a star or a hot pixel much more.</summary>
    public double Kurtosis { get; set; }

    public Span<float> PowersOf(int component) => powers.AsSpan(component * Bands * 2, Bands * 2);

    public double Power(int component, Band band, int half) => powers[(((component * Bands) + (int)band) * 2) + half];

    public double Power(int component, Band band) => (Power(component, band, 0) + Power(component, band, 1)) / 2;
}
