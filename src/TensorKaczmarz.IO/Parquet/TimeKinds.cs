using System.Buffers.Binary;
using System.Numerics;
using Parquet.Meta;

namespace TensorKaczmarz.IO;

/// <summary>Columns of dates and times: counts of some unit since 1970, or since midnight.</summary>
internal static class TimeKinds
{
    private const long Microsecond = 1000;
    private const long Millisecond = 1000 * Microsecond;
    private const long Day = 86_400_000 * Millisecond;
    private const int JulianDayOf1970 = 2_440_588;

    /// <summary>Null if the annotation is not of a date or a time.</summary>
    public static ColumnKind? Of<T>(ConvertedType converted, ThriftStruct logical)
        where T : struct, INumber<T>
    {
        // The fields of the newer annotations are whether the time is in UTC, and the unit.
        if (logical[LogicalField.Timestamp] is ThriftStruct stamp)
        {
            DateTimeKind zone = stamp.Get<bool>(1) ? DateTimeKind.Utc : DateTimeKind.Unspecified;
            return Stamps<T>(UnitOf(stamp.Get<ThriftStruct>(2)), zone);
        }

        if (logical[LogicalField.Time] is ThriftStruct time)
        {
            return TimesOfDay<T>(UnitOf(time.Get<ThriftStruct>(2)));
        }

        return (logical[LogicalField.Date] is null ? converted : ConvertedType.DATE) switch
        {
            ConvertedType.DATE => Stamps<T>(Day, DateTimeKind.Unspecified),
            ConvertedType.TIMESTAMP_MILLIS => Stamps<T>(Millisecond, DateTimeKind.Utc),
            ConvertedType.TIMESTAMP_MICROS => Stamps<T>(Microsecond, DateTimeKind.Utc),
            ConvertedType.TIME_MILLIS => TimesOfDay<T>(Millisecond),
            ConvertedType.TIME_MICROS => TimesOfDay<T>(Microsecond),
            _ => null,
        };
    }

    /// <summary>Timestamps as Impala and Spark write them: nanoseconds since midnight, and then the Julian day.</summary>
    public static ColumnKind Impala() => Stamps<ReadOnlyMemory<byte>>(ImpalaNanoseconds, DateTimeKind.Unspecified);

    private static Int128 ImpalaNanoseconds(ReadOnlyMemory<byte> value)
    {
        ReadOnlySpan<byte> bytes = ColumnKinds.Exactly(value, sizeof(long) + sizeof(int));
        Int128 days = (long)BinaryPrimitives.ReadInt32LittleEndian(bytes[sizeof(long)..]) - JulianDayOf1970;
        return (days * Day) + BinaryPrimitives.ReadInt64LittleEndian(bytes);
    }

    /// <summary>In nanoseconds.</summary>
    private static long UnitOf(ThriftStruct unit) =>
        unit.Fields.Keys.FirstOrDefault() switch
        {
            1 => Millisecond,
            2 => Microsecond,
            3 => 1,
            _ => throw ParquetFault.Damaged("a column of times has an unknown unit"),
        };

    private static ColumnKind<T> Stamps<T>(long unit, DateTimeKind zone)
        where T : struct, INumber<T> => Stamps<T>(count => Int128.CreateChecked(count) * unit, zone);

    private static ColumnKind<T> Stamps<T>(Func<T, Int128> nanosecondsOf, DateTimeKind zone)
        where T : struct
    {
        Int128 epoch = (Int128)DateTime.UnixEpoch.Ticks * TimeSpan.NanosecondsPerTick;
        return InTicks<T, DateTime>(stored => epoch + nanosecondsOf(stored), DateTime.MaxValue.Ticks, ticks => new(ticks, zone));
    }

    private static ColumnKind<T> TimesOfDay<T>(long unit)
        where T : struct, INumber<T> =>
        InTicks<T, TimeOnly>(count => Int128.CreateChecked(count) * unit, TimeOnly.MaxValue.Ticks, ticks => new(ticks));

    private static ColumnKind<T> InTicks<T, TValue>(Func<T, Int128> nanosecondsOf, long mostTicks, Func<long, TValue> valueOf)
        where T : struct
        where TValue : struct
    {
        ColumnKind<T>? kind = null;
        kind = new(typeof(TValue), ValueOf);
        return kind;

        object ValueOf(T stored)
        {
            (Int128 ticks, Int128 rest) = Int128.DivRem(nanosecondsOf(stored), TimeSpan.NanosecondsPerTick);
            if (ticks < 0 || ticks > mostTicks)
            {
                throw new InvalidDataException("A time is outside its day, or outside the years 1 to 9999.");
            }

            if (rest != 0)
            {
                kind!.Loss = "has times in nanoseconds, which are read to 100 ns";
            }

            return valueOf((long)ticks);
        }
    }
}
