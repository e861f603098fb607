using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>The type codes of Thrift's compact protocol, in which Parquet writes its footer and its page headers.</summary>
internal enum ThriftCode : byte
{
    Stop,
    True,
    False,
    Byte,
    Int16,
    Int32,
    Int64,
    Double,
    Binary,
    List,
    Set,
    Map,
    Struct,
}

internal sealed record ThriftList(ThriftCode Code, IReadOnlyList<object> Items)
{
    public static ThriftList Of(IEnumerable<ThriftStruct> structs) => new(ThriftCode.Struct, [.. structs]);
}

/// <summary>
/// Numbered fields, known or not, so that all can be written back. A value is a bool, sbyte, short, int, long, double, byte[],
/// <see cref="ThriftList"/> or another struct. Asking for one that is absent, or of another type, is a fault of the file.
/// </summary>
internal sealed class ThriftStruct
{
    public SortedList<short, object> Fields { get; private init; } = [];

    /// <summary>Null for an absent field. Setting null removes one, and text is stored as UTF-8.</summary>
    public object? this[short id]
    {
        get => Fields.GetValueOrDefault(id);
        set
        {
            Fields.Remove(id);
            if (value is not null)
            {
                Fields.Add(id, value is string text ? Encoding.UTF8.GetBytes(text) : value);
            }
        }
    }

    public T Get<T>(short id)
    {
        if (this[id] is not T value)
        {
            throw ParquetFault.Damaged("a field of its metadata is missing or has the wrong type");
        }

        return value;
    }

    public T Get<T>(short id, T otherwise) => this[id] is null ? otherwise : Get<T>(id);

    public string Text(short id) => Encoding.UTF8.GetString(Get<byte[]>(id));

    /// <summary>The structs of a list; none if it is absent.</summary>
    public ThriftStruct[] Structs(short id)
    {
        ThriftList list = Get(id, ThriftList.Of([]));
        if (list.Items.Count > 0 && list.Code != ThriftCode.Struct)
        {
            throw ParquetFault.Damaged("a list in its metadata has the wrong type");
        }

        return [.. list.Items.Cast<ThriftStruct>()];
    }

    /// <summary>A copy that shares the values of its fields.</summary>
    public ThriftStruct Without(params ReadOnlySpan<short> ids)
    {
        var copy = new ThriftStruct { Fields = new SortedList<short, object>(Fields) };
        foreach (short id in ids)
        {
            copy.Fields.Remove(id);
        }

        return copy;
    }
}
