namespace TensorKaczmarz;

/// <summary>An array with its gaps filled, and how far to trust them.</summary>
public sealed class FillResult
{
    internal FillResult(NamedArray data) => Data = data;

    /// <summary>The values, under the axes that they were taken to have. Known ones are unchanged, but for outliers.</summary>
    public NamedArray Data { get; }

    /// <summary>The gaps that got a value.</summary>
    public int Filled { get; internal init; }

    /// <summary>The gaps for which nothing supports a value. They are NaN, unless the array's file cannot store that.</summary>
    public int Left { get; internal init; }

    /// <summary>The places of the outliers that were replaced, in ascending order, with the last index running fastest.</summary>
    public IReadOnlyList<int> Outliers { get; internal init; } = [];

    /// <summary>The RMS error on known values that were hidden for the purpose, or null if none could be.</summary>
    public double? HeldBackError { get; internal init; }

    /// <summary>For a recording, that error in each channel's own unit, or NaN for one that has too few values.</summary>
    public IReadOnlyList<double> ChannelErrors { get; internal init; } = [];

    /// <summary>The method in words. Of several items, it is the one that most got.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>What was guessed or left alone, in sentences for the user.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
