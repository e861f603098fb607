namespace TensorKaczmarz.Cli;

/// <summary>Everything that is not a result. It goes to standard error, in colour only on a terminal that wants it.</summary>
internal static class Messages
{
    private const string Red = "\e[31m";
    private const string Yellow = "\e[33m";
    private const string Cyan = "\e[36m";
    private const string ResetColor = "\e[0m";

    public static bool OnTerminal => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool InColor => OnTerminal && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static void Error(string message) => Write("error", Red, message);

    public static void Warning(string message) => Write("warning", Yellow, message);

    public static void Note(string message) => Write("note", Cyan, message);

    /// <summary>A line for each file of a cluster's run, which is long enough to be followed in a log as well.</summary>
    public static void Progress(int done, int count, string file) => Write($"{done} of {count}", Cyan, file);

    public static void Notes(IEnumerable<string> notes)
    {
        foreach (string note in notes)
        {
            Note(note);
        }
    }

    /// <summary>A result's lines, without the control characters that names from a file may hold.</summary>
    public static string Printable(string lines) =>
        string.Join(Environment.NewLine, lines.Split(Environment.NewLine).Select(Line));

    // Messages quote cells and names from files, whose control characters must not reach the terminal.
    private static string Line(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static void Write(string label, string color, string message)
    {
        string prefix = InColor ? $"{color}{label}:{ResetColor}" : $"{label}:";
        Console.Error.WriteLine($"{prefix} {Line(message)}");
    }
}
