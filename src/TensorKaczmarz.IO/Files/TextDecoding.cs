using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>The one place where bytes become text.</summary>
internal static class TextDecoding
{
    /// <summary>Ctrl-Z, which old programs write after the last line.</summary>
    public const string DosEndOfFile = "\u001A";

    private const int LongestExcerpt = 40;

    /// <summary>A new encoding for one file, which remembers whether that file needed Windows-1252.</summary>
    public static Encoding Utf8OrWindows1252() =>
        Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback());

    /// <summary>Whether any text that this encoding has read so far had to be taken for Windows-1252.</summary>
    public static bool HasGuessedCodePage(Encoding encoding) => encoding.DecoderFallback is Windows1252Fallback { WasUsed: true };

    /// <summary>The encoding that a file's first bytes point to. A byte-order mark, left for the reader, overrules it.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> head)
    {
        // Tables are mostly ASCII, which UTF-16 pairs with zero bytes.
        int zerosFirst = 0;
        int zerosSecond = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            zerosFirst += head[i] == 0 ? 1 : 0;
            zerosSecond += head[i + 1] == 0 ? 1 : 0;
        }

        bool mostPairsHaveZero = Math.Max(zerosFirst, zerosSecond) > head.Length / 4;
        if (!mostPairsHaveZero)
        {
            return Utf8OrWindows1252();
        }

        return zerosSecond > zerosFirst ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    public static StreamReader Reader(Stream stream, Encoding encoding) =>
        new(stream, encoding, detectEncodingFromByteOrderMarks: true, Buffers.Length);

    /// <summary>As much of a file's text as a message quotes, without the control codes that a terminal acts on.</summary>
    public static string Excerpt(ReadOnlySpan<char> text)
    {
        int length = Math.Min(text.Length, LongestExcerpt);
        return string.Concat(text[..length].ToString().Select(letter => letter is < ' ' and not '\t' ? '\uFFFD' : letter));
    }
}
