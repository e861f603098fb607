using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>What to fill. NaN and infinite values are always gaps.</summary>
public sealed record FillOptions
{
    /// <summary>
    /// A value that marks a gap, such as −9999. It is compared in the precision that the data was stored in. For a picture
    /// from a file it is a level, such as 255.
    /// </summary>
    public double? Missing
    {
        get;
        init => field = Setting.Require(value, value is not double.NaN, nameof(Missing), "a number, since NaN is always a gap");
    }

    /// <summary>
    /// Its entries that are not zero mark gaps. It has the data's lengths, or those of its axes of space, and then serves every
    /// channel and frame. For a recording, it may have one entry for each time step.
    /// </summary>
    public NamedArray? Mask { get; init; }

    /// <summary>Whether values that do not fit the rest, such as spikes, are found and replaced too.</summary>
    public bool Outliers { get; init; }

    /// <summary>Told roughly what share of the work is done.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
