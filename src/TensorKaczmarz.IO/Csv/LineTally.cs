namespace TensorKaczmarz.IO;

/// <summary>Counts lines of one kind, each once however many cursors pass it.</summary>
internal sealed class LineTally
{
    private readonly Lock gate = new();
    private int lastLine;

    public int Count { get; private set; }

    public int FirstLine { get; private set; }

    public string FirstText { get; private set; } = "";

    public void Add(int line, ReadOnlySpan<char> text = default)
    {
        lock (gate)
        {
            if (line <= lastLine)
            {
                return;
            }

            if (Count == 0)
            {
                FirstLine = line;
                FirstText = TextDecoding.Excerpt(text);
            }

            lastLine = line;
            Count++;
        }
    }
}
