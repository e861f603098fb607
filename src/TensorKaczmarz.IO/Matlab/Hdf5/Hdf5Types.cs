using static TensorKaczmarz.IO.Hdf5File;

namespace TensorKaczmarz.IO;

/// <summary>
/// The two messages that describe a dataset or an attribute: its datatype, and its dataspace, which is its shape.
/// </summary>
internal static class Hdf5Types
{
    public const int Integer = 0;
    public const int Float = 1;
    public const int Text = 3;
    public const int Compound = 6;
    public const int Reference = 7;
    public const int VariableLength = 9;

    private const int PrefixLength = 8;

    public static int ClassOf(ReadOnlySpan<byte> datatype) => (int)Number(datatype, 0, 1) & 0xF;

    /// <summary>The bytes of one value.</summary>
    public static long SizeOf(ReadOnlySpan<byte> datatype) => Number(datatype, 4, 4);

    /// <summary>The bytes that the description of an attribute's type takes.</summary>
    public static int EncodedLength(ReadOnlySpan<byte> datatype) =>
        ClassOf(datatype) == VariableLength
            ? PrefixLength + PlainLength(Slice(datatype, PrefixLength, datatype.Length - PrefixLength))
            : PlainLength(datatype);

    /// <summary>Null unless it is an integer or a floating-point type that uses all its bits.</summary>
    public static ElementType? NumberType(ReadOnlySpan<byte> datatype)
    {
        if (ClassOf(datatype) is not (Integer or Float))
        {
            return null;
        }

        long flags = Number(datatype, 1, 1);
        char integerKind = (flags & 8) == 0 ? 'u' : 'i';
        char kind = ClassOf(datatype) == Float ? 'f' : integerKind;
        var type = new ElementType(kind, (int)SizeOf(datatype), BigEndian: (flags & 1) != 0);
        bool usesAllBits = Number(datatype, PrefixLength, 2) == 0 && Number(datatype, PrefixLength + 2, 2) == 8L * type.Size;
        return type.IsSupported && usesAllBits ? type : null;
    }

    /// <summary>The lengths, with the last index running fastest. A scalar has none.</summary>
    public static long[] Lengths(byte[] dataspace)
    {
        const int NullSpace = 2;
        bool isOld = Number(dataspace, 0, 1) == 1;
        int rank = (int)Number(dataspace, 1, 1);
        bool hasMaxima = (Number(dataspace, 2, 1) & 1) != 0;
        int first = isOld ? 8 : 4;
        var lengths = new long[rank];
        for (int axis = 0; axis < rank; axis++)
        {
            lengths[axis] = Number(dataspace, first + (axis * sizeof(long)));
            long most = hasMaxima ? Number(dataspace, first + ((rank + axis) * sizeof(long))) : long.MaxValue;
            if (lengths[axis] < 0 || (ulong)lengths[axis] > (ulong)most)
            {
                throw Damaged("an array has an impossible length");
            }
        }

        bool isNull = !isOld && rank == 0 && Number(dataspace, 3, 1) == NullSpace;
        return isNull ? [0] : lengths;
    }

    private static int PlainLength(ReadOnlySpan<byte> datatype) =>
        ClassOf(datatype) switch
        {
            Integer => PrefixLength + 4,
            Float => PrefixLength + 12,
            Text or Reference => PrefixLength,
            _ => throw Foreign("an attribute that is neither numbers nor text"),
        };
}
