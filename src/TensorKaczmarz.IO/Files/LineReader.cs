namespace TensorKaczmarz.IO;

/// <summary>Lines of text with any line ending, without a string for each, and refused past <see cref="Limits.LineLength"/>.</summary>
internal sealed class LineReader(Stream stream)
{
    private readonly TextReader text = TextDecoding.Reader(stream, TextDecoding.Detect([]));
    private char[] buffer = new char[1 << 16];
    private int start,
        end;
    private bool ended;

    /// <summary>The number of the line that was read last, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The line holds until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        int length;

        // A CR at the very end of the buffer may be half of a CRLF.
        while (((length = buffer.AsSpan(start..end).IndexOfAny('\n', '\r')) < 0 || start + length + 1 == end) && !ended)
        {
            Refill();
        }

        bool any = start < end;
        line = buffer.AsSpan(start, length < 0 ? end - start : length);
        start = length < 0 ? end : start + length + (buffer.AsSpan((start + length)..end).StartsWith("\r\n") ? 2 : 1);
        Number += any ? 1 : 0;
        return any;
    }

    private void Refill()
    {
        if (end - start > Limits.LineLength)
        {
            throw new InvalidDataException($"Line {Number + 1} is longer than the limit of {Limits.LineLength} characters.");
        }

        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        Array.Resize(ref buffer, end == buffer.Length ? Math.Min(2 * end, Limits.LineLength + 2) : buffer.Length);
        int count = text.Read(buffer, end, buffer.Length - end);
        (end, ended) = (end + count, count == 0);
    }
}
