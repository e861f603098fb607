using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>What a <see cref="StepCovariance"/> has summed.</summary>
/// <param name="Count">The steps.</param>
/// <param name="Products">A square matrix, with a row for each channel.</param>
internal sealed record StepSums(long Count, Excerpt Products)
{
    public MatrixView Sums => Products.Matrix;

    public static StepSums Empty(int channels) => new(0, new Excerpt(channels, channels));

    /// <summary>The sums if each channel had been multiplied by a factor.</summary>
    public StepSums Scaled(double[] factors) =>
        new(Count, Products with { Values = ChannelProducts.Scaled(Products.Values, factors) });

    public StepSums Plus(StepSums other) =>
        new(Count + other.Count, Products with { Values = ChannelProducts.Sum(Products.Values, other.Products.Values) });
}
