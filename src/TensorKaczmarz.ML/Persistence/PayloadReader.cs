using System.Buffers.Binary;
using System.Text;

namespace TensorKaczmarz.ML;

/// <summary>Reads the fields of a payload's body. No count is believed unless the bytes that remain can hold it.</summary>
internal sealed class PayloadReader(ReadOnlyMemory<byte> body)
{
    // No item of any list takes fewer bytes than an int.
    private const int SmallestItem = sizeof(int);

    private int position;

    public bool AtEnd => position == body.Length;

    private int Remaining => body.Length - position;

    public static InvalidDataException Damaged(string cause) => new($"The model is damaged: {cause}.");

    public static void Require(bool valid, string what)
    {
        if (!valid)
        {
            throw Damaged($"there is a fault in {what}");
        }
    }

    public bool ReadFlag() => Take(1)[0] != 0;

    public int ReadInt() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    /// <summary>Whether the next int is this marker. Any other is left to be read.</summary>
    public bool SkipMarker(int marker)
    {
        if (ReadInt() == marker)
        {
            return true;
        }

        position -= sizeof(int);
        return false;
    }

    public long ReadLong() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    public double ReadNumber()
    {
        double value = ReadDouble();
        Require(double.IsFinite(value), "a number");
        return value;
    }

    /// <summary>NaN stands for none.</summary>
    public double? ReadOptional()
    {
        double value = ReadDouble();
        return double.IsNaN(value) ? null : value;
    }

    public Bounds? ReadBounds()
    {
        double? lower = ReadOptional();
        double? upper = ReadOptional();
        if (lower is null || upper is null)
        {
            return null;
        }

        return new Bounds(lower.Value, upper.Value);
    }

    public string ReadText()
    {
        int length = ReadInt();
        return Encoding.UTF8.GetString(Take(length));
    }

    public T[] ReadList<T>(Func<T> readItem)
    {
        int count = ReadInt();
        Require(count >= 0 && count <= Remaining / SmallestItem, "the length of a list");
        var items = new T[count];
        for (int i = 0; i < count; i++)
        {
            items[i] = readItem();
        }

        return items;
    }

    public Tensor3 ReadTensor()
    {
        int rows = ReadInt();
        int columns = ReadInt();
        int depth = ReadInt();
        double[] values = ReadList(ReadNumber);
        Require(rows > 0 && columns > 0 && depth > 0 && (double)rows * columns * depth == values.Length, "a tensor's shape");
        return new Tensor3(values, rows, columns, depth, TubeTransform.Fourier);
    }

    public Ridge? ReadRidge()
    {
        int rule = ReadInt();
        double value = ReadNumber();
        Require(rule is >= PayloadWriter.NoRidgeRule and <= (int)RidgeRule.Discrepancy && value >= 0, "the ridge");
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
        int[] leftOut = SkipMarker(PayloadWriter.LeftOutMarker) ? ReadList(ReadInt) : [];
        Tensor3 solution = ReadTensor();
        string method = ReadText();
        var stopReason = (StopReason)ReadInt();
        var result = new SolveResult(solution, method, stopReason)
        {
            Iterations = ReadInt(),
            Error = ReadOptional(),
            Ridge = ReadNumber(),
            Elapsed = TimeSpan.FromTicks(ReadLong()),
            Notes = ReadList(ReadText),
            LeftOut = leftOut,
        };
        Require(Enum.IsDefined(stopReason), "the stop reason");
        return result;
    }

    private double ReadDouble() => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));

    private ReadOnlySpan<byte> Take(int length)
    {
        Require(length >= 0 && length <= Remaining, "the length of a field");
        ReadOnlySpan<byte> bytes = body.Span.Slice(position, length);
        position += length;
        return bytes;
    }
}
