namespace TensorKaczmarz.Regression;

/// <summary>
/// All that least squares needs of any number of examples: the triangular R of the t-QR of [A B], so that Rᵀ∗R = [A B]ᵀ∗[A B].
/// Keeping R rather than that product avoids squaring the condition number.
/// </summary>
/// <param name="Factor">R, with one column for each input and then each output. It has no more rows than columns.</param>
/// <param name="Inputs">The columns of A.</param>
/// <param name="Examples">The rows of A.</param>
/// <param name="Means">Each channel's mean, if the examples were centred; otherwise empty.</param>
internal sealed record SufficientStatistics(Tensor3 Factor, int Inputs, long Examples, double[] Means)
{
    public int Outputs => Factor.Columns - Inputs;

    public int Depth => Factor.Depth;

    /// <summary>A small system with the same solutions and the same residual as all the examples.</summary>
    public (Tensor3 A, Tensor3 B) System => (Factor[.., ..Inputs, ..], Factor[.., Inputs.., ..]);

    public SufficientStatistics Merge(SufficientStatistics other)
    {
        using var accumulator = new StatisticsAccumulator(Inputs, Outputs, Depth, centered: Means.Length > 0);
        accumulator.Add(this);
        accumulator.Add(other);
        return accumulator.Build();
    }
}
