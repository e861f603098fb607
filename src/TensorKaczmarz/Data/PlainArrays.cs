namespace TensorKaczmarz.Data;

/// <summary>Copies a caller's array or tensor to a <see cref="NamedArray"/>, and back. Axes that are null are guessed.</summary>
internal static class PlainArrays
{
    public static NamedArray Copy(Array values, string? axes)
    {
        ArgumentNullException.ThrowIfNull(values);
        int[] lengths = [.. Enumerable.Range(0, values.Rank).Select(values.GetLength)];
        return Named(Tensor3.Flat(values).ToArray(), lengths, axes);
    }

    public static NamedArray Copy(Tensor3 values, string? axes)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Named([.. values.Values], [values.Rows, values.Columns, values.Depth], axes);
    }

    public static double[,] ToMatrix(NamedArray data)
    {
        var values = new double[data.Lengths[0], data.Lengths[1]];
        data.ToArray().CopyTo(Tensor3.Flat(values));
        return values;
    }

    public static double[,,] ToBlock(NamedArray data)
    {
        var values = new double[data.Lengths[0], data.Lengths[1], data.Lengths[2]];
        data.ToArray().CopyTo(Tensor3.Flat(values));
        return values;
    }

    public static Tensor3 ToTensor(NamedArray data, TubeTransform transform) =>
        new(data.ToArray(), data.Lengths[0], data.Lengths[1], data.Lengths[2], transform);

    private static NamedArray Named(double[] values, int[] lengths, string? axes) =>
        new(values, axes ?? AxisGuess.ForArray(lengths), lengths) { AxesAreGuessed = axes is null };
}
