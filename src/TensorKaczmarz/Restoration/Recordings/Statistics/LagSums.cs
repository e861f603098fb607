namespace TensorKaczmarz.Restoration;

/// <summary>The lagged products of some recordings, summed.</summary>
/// <param name="Rows">Of those that have a live channel.</param>
/// <param name="Counts">The rows that each channel has added, by their weight.</param>
/// <param name="Products">R[τ] is plane τ.</param>
internal sealed record LagSums(long Rows, double[] Counts, Slices Products)
{
    public static LagSums Empty(int channels, int lags) => new(0, new double[channels], new Slices(channels, channels, lags));

    /// <summary>The sums if each channel had been multiplied by a factor. Their counts stay.</summary>
    public LagSums Scaled(double[] factors) =>
        this with { Products = Products with { Values = ChannelProducts.Scaled(Products.Values, factors) } };

    public LagSums Plus(LagSums other)
    {
        Slices products = Products with { Values = ChannelProducts.Sum(Products.Values, other.Products.Values) };
        return new LagSums(Rows + other.Rows, ChannelProducts.Sum(Counts, other.Counts), products);
    }
}
