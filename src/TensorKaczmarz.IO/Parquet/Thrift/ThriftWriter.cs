namespace TensorKaczmarz.IO;

/// <summary>Writes what <see cref="ThriftReader"/> reads.</summary>
internal static class ThriftWriter
{
    private const int LongestStep = 15;
    private const int LongListMark = 15;

    public static void Write(BinaryWriter writer, ThriftStruct fields)
    {
        int lastId = 0;
        foreach ((short id, object value) in fields.Fields)
        {
            int step = id - lastId is > 0 and <= LongestStep ? id - lastId : 0;
            writer.Write((byte)((step << 4) | (int)CodeOf(value)));
            if (step == 0)
            {
                WriteZigzag(writer, id);
            }

            // A flag's value is in its type code.
            if (value is not bool)
            {
                WriteValue(writer, value);
            }

            lastId = id;
        }

        writer.Write((byte)ThriftCode.Stop);
    }

    private static ThriftCode CodeOf(object value) =>
        value switch
        {
            true => ThriftCode.True,
            false => ThriftCode.False,
            sbyte => ThriftCode.Byte,
            short => ThriftCode.Int16,
            int => ThriftCode.Int32,
            long => ThriftCode.Int64,
            double => ThriftCode.Double,
            byte[] => ThriftCode.Binary,
            ThriftList => ThriftCode.List,
            ThriftStruct => ThriftCode.Struct,
            _ => throw new ArgumentException($"Thrift has no {value.GetType()}."),
        };

    private static void WriteValue(BinaryWriter writer, object value)
    {
        switch (value)
        {
            case bool:
                writer.Write((byte)CodeOf(value));
                break;
            case sbyte small:
                writer.Write(small);
                break;
            case double real:
                writer.Write(real);
                break;
            case byte[] bytes:
                writer.Write7BitEncodedInt(bytes.Length);
                writer.Write(bytes);
                break;
            case ThriftList list:
                WriteList(writer, list);
                break;
            case ThriftStruct fields:
                Write(writer, fields);
                break;
            default:
                WriteZigzag(writer, ((IConvertible)value).ToInt64(null));
                break;
        }
    }

    private static void WriteList(BinaryWriter writer, ThriftList list)
    {
        int count = list.Items.Count;
        writer.Write((byte)((Math.Min(count, LongListMark) << 4) | (int)list.Code));
        if (count >= LongListMark)
        {
            writer.Write7BitEncodedInt(count);
        }

        foreach (object item in list.Items)
        {
            WriteValue(writer, item);
        }
    }

    private static void WriteZigzag(BinaryWriter writer, long value) =>
        writer.Write7BitEncodedInt64((value << 1) ^ (value >> 63));
}
