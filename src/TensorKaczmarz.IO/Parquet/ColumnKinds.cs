using System.Buffers.Binary;
using System.Numerics;
using Parquet.Meta;
using Bytes = System.ReadOnlyMemory<byte>;
using PhysicalType = Parquet.Meta.Type;

namespace TensorKaczmarz.IO;

/// <summary>Finds what a column holds from its stored type and its annotation, whether of the older or the newer kind.</summary>
internal static class ColumnKinds
{
    private const int Int96Bytes = 12;
    private const int UuidBytes = 16;

    public static ColumnKind Of(ThriftStruct element)
    {
        var converted = (ConvertedType)element.Get(SchemaField.Converted, -1);
        ThriftStruct logical = element.Get(SchemaField.Logical, new ThriftStruct());
        var stored = (PhysicalType)element.Get<int>(SchemaField.Type);
        if (converted == ConvertedType.DECIMAL || logical[LogicalField.Decimal] is not null)
        {
            return DecimalKinds.Of(stored, element, logical);
        }

        return stored switch
        {
            PhysicalType.BOOLEAN => new ColumnKind<bool>(typeof(bool), flag => flag, flag => flag ? 1 : 0),
            PhysicalType.INT32 => TimeKinds.Of<int>(converted, logical) ?? Integer<int>(converted, logical),
            PhysicalType.INT64 => TimeKinds.Of<long>(converted, logical) ?? Integer<long>(converted, logical),
            PhysicalType.INT96 => TimeKinds.Impala(),
            PhysicalType.FLOAT => Number<float, float>(),
            PhysicalType.DOUBLE => Number<double, double>(),
            PhysicalType.BYTE_ARRAY => TextOrBinary(converted, logical),
            PhysicalType.FIXED_LEN_BYTE_ARRAY => Fixed(element.Get<int>(SchemaField.Length), logical),
            _ => throw ParquetFault.Damaged("a column is of an unknown type"),
        };
    }

    public static PageDecoder DecoderOf(ThriftStruct element)
    {
        var stored = (PhysicalType)element.Get<int>(SchemaField.Type);
        if (stored == PhysicalType.INT96)
        {
            return new PageDecoder(PhysicalType.FIXED_LEN_BYTE_ARRAY, Int96Bytes);
        }

        int length = element.Get(SchemaField.Length, 0);
        if (stored == PhysicalType.FIXED_LEN_BYTE_ARRAY && length <= 0)
        {
            throw ParquetFault.Damaged("a column's values have no length");
        }

        return new PageDecoder(stored, length);
    }

    /// <summary>The bytes of a value that must have so many.</summary>
    public static ReadOnlySpan<byte> Exactly(Bytes value, int length)
    {
        if (value.Length != length)
        {
            throw ParquetFault.Damaged($"a value has {value.Length} bytes instead of {length}");
        }

        return value.Span;
    }

    private static ColumnKind<T> Integer<T>(ConvertedType converted, ThriftStruct logical)
        where T : struct, INumber<T>
    {
        if (logical[LogicalField.Integer] is ThriftStruct integer)
        {
            // Its fields are the width and whether there is a sign. The older annotations run from 8 to 64 bits.
            int step = BitOperations.Log2((uint)integer.Get<sbyte>(1) / 8);
            converted = (integer.Get<bool>(2) ? ConvertedType.INT_8 : ConvertedType.UINT_8) + step;
        }

        return (converted, typeof(T) == typeof(long)) switch
        {
            (ConvertedType.UINT_64, true) => Number<T, ulong>(),
            (_, true) => Number<T, long>(),
            (ConvertedType.INT_8, _) => Number<T, sbyte>(),
            (ConvertedType.UINT_8, _) => Number<T, byte>(),
            (ConvertedType.INT_16, _) => Number<T, short>(),
            (ConvertedType.UINT_16, _) => Number<T, ushort>(),
            (ConvertedType.UINT_32, _) => Number<T, uint>(),
            _ => Number<T, int>(),
        };
    }

    // An unsigned number is stored in the bits of a signed one.
    private static ColumnKind<TStored> Number<TStored, TValue>()
        where TStored : struct, INumber<TStored>
        where TValue : struct, INumber<TValue> =>
        new(typeof(TValue), bits => TValue.CreateTruncating(bits), bits => double.CreateChecked(TValue.CreateTruncating(bits)));

    private static ColumnKind<Bytes> TextOrBinary(ConvertedType converted, ThriftStruct logical)
    {
        bool wasText = converted is ConvertedType.UTF8 or ConvertedType.ENUM or ConvertedType.JSON;
        bool isText = (logical[LogicalField.String] ?? logical[LogicalField.Enum] ?? logical[LogicalField.Json]) is not null;
        if (wasText || isText)
        {
            return new(typeof(string), bytes => System.Text.Encoding.UTF8.GetString(bytes.Span));
        }

        return new(typeof(byte[]), bytes => bytes.ToArray());
    }

    private static ColumnKind<Bytes> Fixed(int length, ThriftStruct logical)
    {
        static float Widened(Bytes bytes) => (float)BinaryPrimitives.ReadHalfLittleEndian(Exactly(bytes, 2));

        if (logical[LogicalField.Float16] is not null)
        {
            return new(typeof(float), bytes => Widened(bytes), bytes => Widened(bytes));
        }

        if (logical[LogicalField.Uuid] is not null && length == UuidBytes)
        {
            return new(typeof(Guid), bytes => new Guid(Exactly(bytes, UuidBytes), bigEndian: true));
        }

        return new(typeof(byte[]), bytes => bytes.ToArray());
    }
}
