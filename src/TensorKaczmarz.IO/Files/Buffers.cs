namespace TensorKaczmarz.IO;

internal static class Buffers
{
    /// <summary>The bytes or characters that a reader or a writer moves at a time.</summary>
    public const int Length = 1 << 16;
}
