using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>
/// The text of a stream that is still being written. The stream is read only while no whole line is at hand,
/// which a <see cref="StreamReader"/> does not promise.
/// </summary>
internal sealed class ArrivingText
{
    // A part of this many characters stays off the heap of large objects.
    private const int BytesPerRead = Buffers.Length / 2;
    private const int LongestByteOrderMark = 4;

    // The mark of UTF-32 starts with that of UTF-16, so it is tried first.
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF8,
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    private readonly Stream stream;
    private readonly byte[] bytes = new byte[BytesPerRead];
    private readonly Decoder decoder;
    private char[] buffer = [];
    private int start;
    private int end;
    private bool hasEnded;
    private bool followsCarriageReturn;

    /// <summary>Waits for the bytes that show the encoding. A byte-order mark overrules the one that is given.</summary>
    public ArrivingText(Stream stream, Encoding? encoding)
    {
        this.stream = stream;
        int length = ReadHead();
        if (bytes.AsSpan(0, length).StartsWith(InputFile.GzipSignature))
        {
            throw new InvalidDataException("This is gzipped. Pass it through 'gzip -dc' first.");
        }

        Encoding? marked = Array.Find(Marked, candidate => bytes.AsSpan(0, length).StartsWith(candidate.Preamble));
        HasUtf8ByteOrderMark = marked is UTF8Encoding;
        Encoding = marked ?? encoding ?? TextDecoding.Detect(bytes.AsSpan(0, length));
        decoder = Encoding.GetDecoder();
        int markLength = marked?.Preamble.Length ?? 0;
        Decode(bytes.AsSpan(markLength..length));
    }

    public Encoding Encoding { get; }

    public bool HasUtf8ByteOrderMark { get; }

    /// <summary>Called before each read of the stream, any of which may block.</summary>
    public Action? BeforeWaiting { get; set; }

    private ReadOnlySpan<char> Unread => buffer.AsSpan(start, end - start);

    /// <summary>The next line without its ending, or null at the end. It stays unread until <see cref="SkipLine"/>.</summary>
    /// <param name="line">Its number, for a fault.</param>
    public string? PeekLine(int line)
    {
        int length = WaitFor(EndOfLine, line);
        return length == 0 ? null : Unread[..length].TrimEnd("\r\n").ToString();
    }

    public void SkipLine()
    {
        int length = EndOfLine(Unread);
        Advance(length > 0 ? length : Unread.Length);
    }

    /// <summary>All the whole records that have arrived, once there is one; null at the end.</summary>
    public string? ReadRecords(char separator, int line)
    {
        int length = WaitFor(text => EndOfRecords(text, separator), line);
        if (length == 0)
        {
            return null;
        }

        string records = Unread[..length].ToString();
        Advance(length);
        return records;
    }

    private static int EndOfLine(ReadOnlySpan<char> text) => text.IndexOfAny('\n', '\r') + 1;

    /// <summary>The length of the whole records at the start of a text. Only a quoted cell carries one past its line.</summary>
    private static int EndOfRecords(ReadOnlySpan<char> text, char separator)
    {
        if (!text.Contains('"'))
        {
            return text.LastIndexOfAny('\n', '\r') + 1;
        }

        int length = 0;
        bool inQuotes = false;
        bool cellIsQuoted = false;
        bool cellIsBlank = true;
        for (int i = 0; i < text.Length; i++)
        {
            char letter = text[i];
            bool endsLine = letter is '\n' or '\r';
            if (endsLine && inQuotes && !cellIsQuoted)
            {
                // The quote is a stray one, and is refused without waiting for its partner.
                return i + 1;
            }

            if (!inQuotes && (endsLine || letter == separator))
            {
                length = endsLine ? i + 1 : length;
                cellIsQuoted = false;
                cellIsBlank = true;
                continue;
            }

            inQuotes ^= letter == '"';
            cellIsQuoted |= cellIsBlank && letter == '"';
            cellIsBlank &= char.IsWhiteSpace(letter);
        }

        return length;
    }

    /// <summary>Reads until the text starts with something whole, and returns its length. At the end, that is the rest.</summary>
    private int WaitFor(Func<ReadOnlySpan<char>, int> lengthOfWhole, int line)
    {
        while (true)
        {
            DropRestOfLineEnding();
            int length = lengthOfWhole(Unread);
            if (length > 0)
            {
                return length;
            }

            if (hasEnded)
            {
                return Unread.Length;
            }

            if (Unread.Length > Limits.LineLength)
            {
                throw CsvRecords.TooLong(line);
            }

            BeforeWaiting?.Invoke();
            int count = stream.Read(bytes);
            hasEnded = count == 0;
            Decode(bytes.AsSpan(0, count));
        }
    }

    private void Advance(int length)
    {
        followsCarriageReturn = Unread[length - 1] == '\r';
        start += length;
    }

    // A CR ends its line at once, so the LF of a CRLF is dropped whenever it comes.
    private void DropRestOfLineEnding()
    {
        if (followsCarriageReturn && !Unread.IsEmpty)
        {
            start += Unread[0] == '\n' ? 1 : 0;
            followsCarriageReturn = false;
        }
    }

    // A header such as "a\n" is shorter than a byte-order mark, and nothing more may come for a while.
    private int ReadHead()
    {
        int length = 0;
        while (!hasEnded && length < LongestByteOrderMark && !bytes.AsSpan(0, length).ContainsAny((byte)'\n', (byte)'\r'))
        {
            int count = stream.Read(bytes.AsSpan(length));
            hasEnded = count == 0;
            length += count;
        }

        return length;
    }

    private void Decode(ReadOnlySpan<byte> arrived)
    {
        Unread.CopyTo(buffer);
        end -= start;
        start = 0;
        int needed = end + Encoding.GetMaxCharCount(arrived.Length);
        if (needed > buffer.Length)
        {
            Array.Resize(ref buffer, 2 * needed);
        }

        end += decoder.GetChars(arrived, buffer.AsSpan(end), flush: hasEnded);
    }
}
