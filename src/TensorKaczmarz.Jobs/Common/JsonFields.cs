using System.Buffers;
using System.Text;
using System.Text.Json;

namespace TensorKaczmarz.Jobs;

/// <summary>Writes the fields of a report.</summary>
internal static class JsonFields
{
    /// <summary>The text of an object with these fields.</summary>
    public static string ToText(Action<Utf8JsonWriter> writeFields)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(bytes);
        writer.WriteStartObject();
        writeFields(writer);
        writer.WriteEndObject();
        writer.Flush();
        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Copies the fields of an object's text.</summary>
    public static void WriteFieldsOf(this Utf8JsonWriter writer, string text)
    {
        using var document = JsonDocument.Parse(text);
        foreach (JsonProperty field in document.RootElement.EnumerateObject())
        {
            field.WriteTo(writer);
        }
    }

    /// <summary>A number, or null if it is not finite, which JSON cannot say.</summary>
    public static void WriteMeasure(this Utf8JsonWriter writer, string name, double value)
    {
        writer.WritePropertyName(name);
        writer.WriteMeasureValue(value);
    }

    public static void WriteStrings(this Utf8JsonWriter writer, string name, IEnumerable<string> items) =>
        writer.WriteArray(name, items, writer.WriteStringValue);

    public static void WriteNumbers(this Utf8JsonWriter writer, string name, IEnumerable<double> items) =>
        writer.WriteArray(name, items, writer.WriteMeasureValue);

    public static void WriteObjects<T>(this Utf8JsonWriter writer, string name, IEnumerable<T> items, Action<T> writeFields) =>
        writer.WriteArray(name, items, item =>
        {
            writer.WriteStartObject();
            writeFields(item);
            writer.WriteEndObject();
        });

    public static void WriteArray<T>(this Utf8JsonWriter writer, string name, IEnumerable<T> items, Action<T> writeItem)
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
        {
            writeItem(item);
        }

        writer.WriteEndArray();
    }

    private static void WriteMeasureValue(this Utf8JsonWriter writer, double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumberValue(value);
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}
