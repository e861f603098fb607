namespace TensorKaczmarz.ML;

/// <summary>New columns of one length, which all come from one computation on their row.</summary>
/// <param name="reader">Reads the row.</param>
/// <param name="outputs">How many new columns there are.</param>
/// <param name="compute">Gives their values, one column after the other. It may overwrite what it is given.</param>
internal sealed class RowValues(RowReader reader, int outputs, Func<double[], double[]> compute) : INewValues
{
    private readonly LastResult last = new(compute);

    public ReadOnlySpan<double> Compute(int output)
    {
        reader.Read();
        double[] values = last.Of(reader.Values);
        int length = values.Length / outputs;
        return values.AsSpan(output * length, length);
    }
}
