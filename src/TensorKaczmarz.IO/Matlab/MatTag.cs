namespace TensorKaczmarz.IO;

/// <summary>What precedes each data element of version 5: its type, and the bytes of its contents.</summary>
/// <param name="Code">The type.</param>
/// <param name="Bytes">The length of the contents, without the padding that follows them.</param>
/// <param name="IsSmall">Whether the tag takes four bytes, and the contents the other four.</param>
internal readonly record struct MatTag(int Code, long Bytes, bool IsSmall = false)
{
    public const int Length = 8;
    public const int Matrix = 14;
    public const int Compressed = 15;

    /// <summary>The bytes that follow the tag, with their padding.</summary>
    public long PaddedBytes => IsSmall ? Length / 2 : Padded(Bytes);

    public static long Padded(long bytes) => (bytes + Length - 1) / Length * Length;
}
