using System.Globalization;
using System.Numerics;
using PhysicalType = Parquet.Meta.Type;

namespace TensorKaczmarz.IO;

/// <summary>Columns of decimals: whole numbers, to be divided by a power of ten.</summary>
internal static class DecimalKinds
{
    private const int DigitsOfDecimal = 28;
    private const int MostDigits = 300;
    private const int MostBytes = 128;

    // A double holds these exactly, so their quotient is correctly rounded.
    private const long GreatestExactWhole = 1L << 53;
    private const int GreatestExactPower = 22;

    public static ColumnKind Of(PhysicalType stored, ThriftStruct element, ThriftStruct logical)
    {
        // The fields of the newer annotation are the scale and the precision.
        var annotation = logical[LogicalField.Decimal] as ThriftStruct;
        int scale = annotation?.Get<int>(1) ?? element.Get(SchemaField.Scale, 0);
        int precision = annotation?.Get<int>(2) ?? element.Get<int>(SchemaField.Precision);
        if (scale < 0 || scale > precision || precision > MostDigits)
        {
            throw ParquetFault.Damaged($"a column has {scale} decimals among {precision} digits");
        }

        return stored switch
        {
            PhysicalType.INT32 => Of<int>(whole => whole, precision, scale),
            PhysicalType.INT64 => Of<long>(whole => whole, precision, scale),
            PhysicalType.BYTE_ARRAY or PhysicalType.FIXED_LEN_BYTE_ARRAY => Of<ReadOnlyMemory<byte>>(WholeOf, precision, scale),
            _ => throw ParquetFault.Damaged($"a column of {stored} is marked as decimal"),
        };
    }

    private static ColumnKind<T> Of<T>(Func<T, BigInteger> wholeOf, int precision, int scale)
        where T : struct
    {
        double power = double.Parse($"1e{scale}", CultureInfo.InvariantCulture);
        double NumberOf(T stored) => Nearest(wholeOf(stored), scale, power);

        if (precision <= DigitsOfDecimal)
        {
            return new(typeof(decimal), stored => Exact(wholeOf(stored), scale), NumberOf);
        }

        return new(typeof(double), stored => NumberOf(stored), NumberOf)
        {
            Loss = $"has decimals of {precision} digits, which are read as doubles of about 16",
        };
    }

    private static BigInteger WholeOf(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > MostBytes)
        {
            throw TooManyDigits();
        }

        return new BigInteger(bytes.Span, isBigEndian: true);
    }

    private static double Nearest(BigInteger whole, int scale, double power)
    {
        if (BigInteger.Abs(whole) <= GreatestExactWhole && scale <= GreatestExactPower)
        {
            return (long)whole / power;
        }

        return double.Parse(string.Create(CultureInfo.InvariantCulture, $"{whole}e-{scale}"), CultureInfo.InvariantCulture);
    }

    private static decimal Exact(BigInteger whole, int scale)
    {
        if (BigInteger.Abs(whole).GetBitLength() > 96)
        {
            throw TooManyDigits();
        }

        return (decimal)whole * new decimal(1, 0, 0, isNegative: false, (byte)scale);
    }

    private static InvalidDataException TooManyDigits() => ParquetFault.Damaged("a decimal has more digits than its column");
}
