namespace TensorKaczmarz.Cli;

/// <summary>Everything that is not a result. It goes to standard error, in colour only on a terminal that wants it.</summary>
internal static class Messages
{
    public static bool OnTerminal => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool InColor => OnTerminal && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static void Error(string message) => Write("error", 31, message);

    public static void Warning(string message) => Write("warning", 33, message);

    public static void Note(string message) => Write("note", 36, message);

    // Messages quote cells and names from files, whose control characters must not reach the terminal.
    private static void Write(string label, int color, string message) =>
        Console.Error.WriteLine(
            $"{(InColor ? $"\e[{color}m{label}:\e[0m" : label + ":")} {string.Concat(message.Select(c => char.IsControl(c) ? ' ' : c))}"
        );
}
