using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz;

/// <summary>Fills the gaps of arrays in one call, from their known values alone. Those come back bit for bit.</summary>
public static class Filling
{
    /// <summary>
    /// Fills a copy of an array: an image, a volume, a cube or a video by its low tubal rank, and a recording, which has no axis
    /// of space, from its other channels and neighbouring rows. Each index of an axis <c>n</c> is filled alone.
    /// </summary>
    /// <exception cref="ArgumentException">Every value is missing, or the mask does not fit.</exception>
    public static FillResult Fill(NamedArray data, FillOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        return FillInPlace(data.Clone(), options);
    }

    /// <summary>Fills a signal of one channel.</summary>
    /// <exception cref="ArgumentException">It is empty, every value is missing, or the mask does not fit.</exception>
    public static (double[] Values, FillResult Result) Fill(ReadOnlySpan<double> signal, FillOptions? options = null)
    {
        double[] values = signal.ToArray();
        return (values, FillInPlace(new NamedArray(values, "t", values.Length), options));
    }

    /// <summary>Fills a grey image, or with the axes <c>tc</c> a recording.</summary>
    /// <param name="values">They are not changed.</param>
    /// <param name="options">What counts as a gap.</param>
    /// <param name="axes">A letter for each axis, as <see cref="NamedArray"/> has them. Null guesses <c>yx</c>.</param>
    /// <exception cref="ArgumentException">It is empty, every value is missing, or the axes or the mask do not fit.</exception>
    public static (double[,] Values, FillResult Result) Fill(double[,] values, FillOptions? options = null, string? axes = null)
    {
        FillResult result = FillInPlace(PlainArrays.Copy(values, axes), options);
        return (PlainArrays.ToMatrix(result.Data), result);
    }

    /// <summary>Fills a colour image, a volume, a cube or a video.</summary>
    /// <param name="values">They are not changed.</param>
    /// <param name="options">What counts as a gap.</param>
    /// <param name="axes">A letter for each axis. Null guesses <c>yxc</c> if the last has length 3 or 4, else <c>yxz</c>.</param>
    /// <exception cref="ArgumentException">It is empty, every value is missing, or the axes or the mask do not fit.</exception>
    public static (double[,,] Values, FillResult Result) Fill(double[,,] values, FillOptions? options = null, string? axes = null)
    {
        FillResult result = FillInPlace(PlainArrays.Copy(values, axes), options);
        return (PlainArrays.ToBlock(result.Data), result);
    }

    /// <inheritdoc cref="Fill(double[,,], FillOptions?, string?)"/>
    public static (Tensor3 Values, FillResult Result) Fill(Tensor3 values, FillOptions? options = null, string? axes = null)
    {
        FillResult result = FillInPlace(PlainArrays.Copy(values, axes), options);
        return (PlainArrays.ToTensor(result.Data, values.Transform), result);
    }

    /// <summary>
    /// As <see cref="Fill(NamedArray, FillOptions?)"/>, without the memory of a copy. If it fails or is cancelled, some parts
    /// may have been filled.
    /// </summary>
    /// <exception cref="ArgumentException">Every value is missing, or the mask does not fit.</exception>
    public static FillResult FillInPlace(NamedArray data, FillOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new FillOptions();
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        data = AxisGuess.AsOneArray(data);
        var parts = new FillingParts(data);
        List<string> notes = [.. SlipNotes.OnAxes(data)];
        (bool[] isGap, double marker) = GapMarks.Find(data, options, notes);
        if (!isGap.AsSpan().Contains(false))
        {
            throw options.Mask is null ? GapModel.AllMissing() : GapMask.AllMasked();
        }

        var filler = new PartFiller(data, parts, isGap, marker, options.Outliers);
        foreach ((int part, int start) in parts.Starts.Index())
        {
            filler.Fill(start, share => options.OnProgress?.Invoke((part + Math.Min(1, share)) / parts.Starts.Length));
        }

        options.OnProgress?.Invoke(1);
        return filler.Finish(notes);
    }

    internal static string NothingToDo(bool soughtOutliers) =>
        soughtOutliers
            ? "There are no gaps and no outliers, so nothing was changed."
            : "There are no gaps, so nothing was changed. If a value marks them, give --missing (FillOptions.Missing).";
}
