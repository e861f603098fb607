namespace TensorKaczmarz.IO;

/// <summary>
/// Lines of text with any line ending, without a string for each, and refused past <see cref="Limits.LineLength"/>.
/// </summary>
internal sealed class LineReader(Stream stream)
{
    private const string CrLf = "\r\n";

    private readonly TextReader text = TextDecoding.Reader(stream, TextDecoding.Utf8OrWindows1252());
    private char[] buffer = new char[Buffers.Length];
    private int start;
    private int end;
    private bool ended;

    /// <summary>The number of the line that was read last, from 1.</summary>
    public long Number { get; private set; }

    private Span<char> Unread => buffer.AsSpan(start, end - start);

    /// <summary>The line holds until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        int length = FindLineEnd();
        ReadOnlySpan<char> unread = Unread;
        if (unread.IsEmpty)
        {
            line = [];
            return false;
        }

        Number++;
        if (length < 0)
        {
            line = unread;
            start = end;
            return true;
        }

        line = unread[..length];
        int endingLength = unread[length..].StartsWith(CrLf) ? CrLf.Length : 1;
        start += length + endingLength;
        return true;
    }

    /// <summary>Reads until the next line is whole. Returns its length, or -1 if the text stops with no line ending.</summary>
    private int FindLineEnd()
    {
        while (true)
        {
            int length = Unread.IndexOfAny('\n', '\r');

            // A CR at the very end of the buffer may be half of a CRLF.
            bool isWhole = length >= 0 && start + length + 1 < end;
            if (isWhole || ended)
            {
                return length;
            }

            Refill();
        }
    }

    private void Refill()
    {
        if (end - start > Limits.LineLength)
        {
            throw new InvalidDataException($"Line {Number + 1} is longer than the limit of {Limits.LineLength} characters.");
        }

        Unread.CopyTo(buffer);
        end -= start;
        start = 0;
        if (end == buffer.Length)
        {
            Array.Resize(ref buffer, Math.Min(2 * end, Limits.LineLength + CrLf.Length));
        }

        int count = text.Read(buffer, end, buffer.Length - end);
        end += count;
        ended = count == 0;
    }
}
