using System.Text;

namespace TensorKaczmarz.ML;

/// <summary>Writes the field types of docs/model-format.md. <see cref="PayloadReader"/> is its mirror.</summary>
internal sealed class PayloadWriter(Stream stream) : BinaryWriter(stream)
{
    /// <summary>Stands in place of a <see cref="RidgeRule"/> where no ridge was set.</summary>
    public const int NoRidgeRule = -1;

    /// <summary>Stands before the slices that a result left out. Otherwise X's rows stand there, which are positive.</summary>
    public const int LeftOutMarker = -1;

    /// <summary>The oldest version of the format that has all that was written.</summary>
    public int Version { get; set; } = 1;

    public void WriteOptional(double? value) => Write(value ?? double.NaN);

    public void WriteBounds(Bounds? bounds)
    {
        WriteOptional(bounds?.Lower);
        WriteOptional(bounds?.Upper);
    }

    public void WriteText(string text)
    {
        Write(Encoding.UTF8.GetByteCount(text));
        Write(Encoding.UTF8.GetBytes(text));
    }

    public void WriteList<T>(IReadOnlyCollection<T> items, Action<T> writeItem)
    {
        Write(items.Count);
        foreach (T item in items)
        {
            writeItem(item);
        }
    }

    public void WriteTensor(Tensor3 tensor)
    {
        Write(tensor.Rows);
        Write(tensor.Columns);
        Write(tensor.Depth);
        WriteList(tensor.Values, Write);
    }

    public void WriteRidge(Ridge? ridge)
    {
        Write(ridge is { } setting ? (int)setting.Rule : NoRidgeRule);
        Write(ridge?.Value ?? 0);
    }

    public void WriteResult(SolveResult result)
    {
        if (result.LeftOut.Count > 0)
        {
            Write(LeftOutMarker);
            WriteList(result.LeftOut, Write);
        }

        if (result.LeftOut.Count > 0 || result.StopReason == StopReason.Ambiguous)
        {
            Version = 2;
        }

        WriteTensor(result.Solution);
        WriteText(result.Method);
        Write((int)result.StopReason);
        Write(result.Iterations);
        WriteOptional(result.Error);
        Write(result.Ridge);
        Write(result.Elapsed.Ticks);
        WriteList(result.Notes, WriteText);
    }
}
