using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace TensorKaczmarz.Jobs;

/// <summary>A reply: JSON with any statistics attached, or the cause of a refusal.</summary>
internal sealed record Message(bool IsRefusal, string Text, ArraySegment<byte> Attachment)
{
    // A flag, and the length of the text.
    private const int HeaderLength = 1 + sizeof(int);

    public static Message Of<T>(T value, ArraySegment<byte>? attachment = null) =>
        new(IsRefusal: false, JsonSerializer.Serialize(value, InfoOf<T>()), attachment ?? ArraySegment<byte>.Empty);

    public static Message Refusal(string cause) => new(IsRefusal: true, cause, ArraySegment<byte>.Empty);

    public static Message FromBytes(byte[] bytes)
    {
        int textLength = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(1));
        string text = Encoding.UTF8.GetString(bytes, HeaderLength, textLength);
        return new Message(bytes[0] != 0, text, new ArraySegment<byte>(bytes)[(HeaderLength + textLength)..]);
    }

    public byte[] ToBytes()
    {
        byte[] text = Encoding.UTF8.GetBytes(Text);
        var header = new byte[HeaderLength];
        header[0] = Convert.ToByte(IsRefusal);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(1), text.Length);
        return [.. header, .. text, .. Attachment.AsSpan()];
    }

    /// <exception cref="InvalidDataException">This is a refusal.</exception>
    public T Read<T>()
    {
        ThrowIfRefused();
        return JsonSerializer.Deserialize(Text, InfoOf<T>()) ?? throw new InvalidDataException("A reply is empty.");
    }

    public void ThrowIfRefused()
    {
        if (IsRefusal)
        {
            throw new InvalidDataException(Text);
        }
    }

    public Stream OpenAttachment() =>
        new MemoryStream(Attachment.Array ?? [], Attachment.Offset, Attachment.Count, writable: false);

    private static JsonTypeInfo<T> InfoOf<T>() => (JsonTypeInfo<T>)WireFormat.Default.Options.GetTypeInfo(typeof(T));
}
