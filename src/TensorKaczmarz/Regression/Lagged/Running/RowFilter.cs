namespace TensorKaczmarz.Regression;

/// <summary>
/// A fitted filter: y = Intercepts + Weights·(window − Centres) + BaselineGains·(baseline − Centres). Threads may share it.
/// </summary>
/// <param name="Shape">Its window.</param>
/// <param name="Weights">For each output, one for each value of the window.</param>
/// <param name="Centres">Each input's usual level.</param>
/// <param name="Intercepts">Each output where the inputs are at those levels.</param>
/// <param name="BaselineGains">
/// For each output, one for each input's mean over the recording. Empty if that mean is filtered like the rest.
/// </param>
/// <param name="Forward">Guesses gaps, and the rows after the last.</param>
/// <param name="Backward">Guesses the rows before the first.</param>
internal sealed record RowFilter(
    LagShape Shape,
    double[] Weights,
    double[] Centres,
    double[] Intercepts,
    double[] BaselineGains,
    RowGuess Forward,
    RowGuess Backward
)
{
    /// <summary>A recording's baseline is the mean of at most so many of its first rows.</summary>
    public const int BaselineRows = 1 << 16;

    public bool NeedsBaseline => BaselineGains.Length > 0;

    /// <summary>The weights as input × output × tap, where tap k multiplies the row at t + Future − k.</summary>
    public Tensor3 ToTensor() =>
        Tensor3.Create(
            Shape.Inputs,
            Shape.Outputs,
            Shape.Taps,
            (input, output, tap) => Weights[(output * Shape.Size) + (tap * Shape.Inputs) + input]
        );
}
