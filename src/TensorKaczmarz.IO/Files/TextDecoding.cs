using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>The one place where bytes become text.</summary>
internal static class TextDecoding
{
    private static readonly Encoding Utf8OrWindows1252 = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new Windows1252Fallback()
    );

    /// <summary>Whether any text in this process has had to be read as Windows-1252.</summary>
    public static bool HasGuessedCodePage => Windows1252Fallback.CodePage.IsValueCreated;

    /// <summary>The encoding that a file's first bytes point to. A byte-order mark is left for the reader, and overrules this.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> head)
    {
        // Tables are mostly ASCII, which UTF-16 pairs with zero bytes.
        (int even, int odd) = (0, 0);
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            (even, odd) = (even + (head[i] == 0 ? 1 : 0), odd + (head[i + 1] == 0 ? 1 : 0));
        }

        return 4 * Math.Max(even, odd) <= head.Length ? Utf8OrWindows1252
            : odd > even ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }

    public static StreamReader Reader(Stream stream, Encoding encoding) =>
        new(stream, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    /// <summary>Reads each byte that is not valid UTF-8 as Windows-1252, so that no first pass over the file is needed.</summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public static readonly Lazy<Encoding> CodePage = new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement();

        private sealed class Replacement : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (text, next) = (CodePage.Value.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious() => next > 0 && next-- > 0;
        }
    }
}
