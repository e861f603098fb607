using System.Buffers.Binary;
using System.Text;

namespace TensorKaczmarz.ML;

/// <summary>Reads the fields of a payload's body. No count is believed unless the bytes that remain can hold it.</summary>
internal sealed class PayloadReader(ReadOnlyMemory<byte> body)
{
    private int position;

    public bool AtEnd => position == body.Length;

    public static InvalidDataException Damaged(string cause) => new($"The model is damaged: {cause}.");

    public static void Require(bool valid, string what)
    {
        if (!valid)
        {
            throw Damaged($"there is a fault in {what}");
        }
    }

    public bool ReadFlag() => Take(1)[0] != 0;

    public int ReadInt() => BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    public long ReadLong() => BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    public double ReadNumber()
    {
        double value = BinaryPrimitives.ReadDoubleLittleEndian(Take(8));
        Require(double.IsFinite(value), "a number");
        return value;
    }

    /// <summary>NaN stands for none.</summary>
    public double? ReadOptional() =>
        BinaryPrimitives.ReadDoubleLittleEndian(Take(8)) is var value && double.IsNaN(value) ? null : value;

    public Bounds? ReadBounds() =>
        (ReadOptional(), ReadOptional()) is (double lower, double upper) ? new Bounds(lower, upper) : null;

    public string ReadText() => Encoding.UTF8.GetString(Take(ReadInt()));

    public T[] ReadList<T>(Func<T> readItem)
    {
        int count = ReadInt();
        Require(count >= 0 && count <= (body.Length - position) / 4, "the length of a list");
        var items = new T[count];
        for (int i = 0; i < count; i++)
        {
            items[i] = readItem();
        }

        return items;
    }

    public Tensor3 ReadTensor()
    {
        (int rows, int columns, int depth, double[] values) = (ReadInt(), ReadInt(), ReadInt(), ReadList(ReadNumber));
        Require(rows > 0 && columns > 0 && depth > 0 && (double)rows * columns * depth == values.Length, "a tensor's shape");
        return new Tensor3(values, rows, columns, depth, TubeTransform.Fourier);
    }

    public Ridge? ReadRidge()
    {
        (int rule, double value) = (ReadInt(), ReadNumber());
        Require(rule is >= -1 and <= (int)RidgeRule.Discrepancy && value >= 0, "the ridge");
        return (RidgeRule)rule switch
        {
            RidgeRule.Given => Ridge.Of(value),
            RidgeRule.CrossValidation => Ridge.Auto,
            RidgeRule.Discrepancy => Ridge.FromNoise(value),
            _ => (Ridge?)null,
        };
    }

    public SolveResult ReadResult()
    {
        var result = new SolveResult(ReadTensor(), ReadText(), (StopReason)ReadInt())
        {
            Iterations = ReadInt(),
            Error = ReadOptional(),
            Ridge = ReadNumber(),
            Elapsed = TimeSpan.FromTicks(ReadLong()),
            Notes = ReadList(ReadText),
        };
        Require(Enum.IsDefined(result.StopReason), "the stop reason");
        return result;
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        Require(length >= 0 && length <= body.Length - position, "the length of a field");
        position += length;
        return body.Span.Slice(position - length, length);
    }
}
