namespace TensorKaczmarz.Regression;

/// <summary>
/// All that least squares needs of any number of examples: the triangular R of the t-QR of [A B], so that Rᵀ∗R = [A B]ᵀ∗[A B].
/// Keeping R rather than that product avoids squaring the condition number.
/// </summary>
/// <param name="Factor">R, with one column for each input and then each output. It has no more rows than columns.</param>
/// <param name="Inputs">The columns of A.</param>
/// <param name="Examples">The rows of A.</param>
/// <param name="Centering">Which means were removed from the examples.</param>
/// <param name="Means">Those means, of the inputs and then of the outputs.</param>
internal sealed record SufficientStatistics(Tensor3 Factor, int Inputs, long Examples, Centering Centering, double[] Means)
{
    /// <summary>
    /// The mean of examples that were not centred, which <see cref="InterceptNeed"/> reads.
    /// It is not saved, so it is empty if any of them came from a file.
    /// </summary>
    public double[] PlainMean { get; init; } = [];

    public int Outputs => Factor.Columns - Inputs;

    public int Depth => Factor.Depth;

    /// <summary>The examples that are left to fit X, since an intercept uses up one.</summary>
    public long FreeExamples => Centering == Centering.Values ? Examples - 1 : Examples;

    /// <summary>A small system with the same solutions and the same residual as all the examples.</summary>
    public (Tensor3 A, Tensor3 B) System => (Factor[.., ..Inputs, ..], Factor[.., Inputs.., ..]);

    public static int CountMeans(Centering centering, int channels, int depth) =>
        centering switch
        {
            Centering.Channels => channels,
            Centering.Values => channels * depth,
            _ => 0,
        };

    /// <summary>A row of [A B], as [channel, sample], cut into its horizontal slices of A and of B.</summary>
    public (Tensor3 Input, Tensor3 Label) Split(double[] example)
    {
        Tensor3 row = Tensor3.FromArray(example, 1, Factor.Columns, Depth);
        return (row[.., ..Inputs, ..], row[.., Inputs.., ..]);
    }

    public SufficientStatistics Merge(SufficientStatistics other)
    {
        using var accumulator = new StatisticsAccumulator(Inputs, Outputs, Depth, Centering);
        accumulator.Add(this);
        accumulator.Add(other);
        return accumulator.Build();
    }
}
