namespace TensorKaczmarz.Restoration;

/// <summary>
/// The principal axes of the channels at each frequency of one window: the t-SVD's U, for tubes of that length.
/// Each channel is in units of its noise.
/// </summary>
/// <param name="Axes">A unitary matrix for each frequency.</param>
/// <param name="NoiseShares">The share of each axis that is noise on average, with the axes running fastest.</param>
/// <param name="NoisePowers">The noise's variance at each frequency, which is 1 if it is white.</param>
internal sealed record SpectralBasis(Slices Axes, double[] NoiseShares, double[] NoisePowers)
{
    public const int ShortestWindow = 8;
    public const int LongestWindow = 256;

    public int Window => Axes.Length;

    public int Channels => Axes.Rows;

    /// <summary>The variance of the noise that the fixed filter lets through.</summary>
    public double NoisePassed =>
        NoiseShares.Select((share, at) => (1 - share) * (1 - share) * NoisePowers[at / Channels]).Average();
}
