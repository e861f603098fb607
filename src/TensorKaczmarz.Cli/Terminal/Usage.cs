using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.Cli;

/// <summary>Parses and runs a command line, and turns a user's mistakes into one-line messages.</summary>
internal static partial class Usage
{
    public static int Run(RootCommand root, string[] args)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);

        string[] words = args.Length == 0 ? ["--help"] : args;
        ParseResult given = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (given.Errors.Count > 0)
        {
            ExplainParseError(given);
            return ExitCode.Refused;
        }

        try
        {
            return given.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (Exception error) when (IsRefusal(error))
        {
            Messages.Error(MessageOf(error));
            return ExitCode.Refused;
        }
    }

    /// <summary>A sentence that offers the nearest choice, if one is near enough to be what was meant.</summary>
    public static string Suggestion(string typed, IEnumerable<string> choices)
    {
        string? meant = Spelling.Meant(typed, choices);
        return meant is null ? "" : $" Did you mean '{meant}'?";
    }

    public static double Number(string text, string option)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || double.IsNaN(value))
        {
            throw new ArgumentException($"{option} takes a number such as 0.5, not '{text}'.");
        }

        return value;
    }

    public static int Whole(string text, string option)
    {
        double value = Number(text, option);
        int whole = (int)value;
        if (whole != value)
        {
            throw new ArgumentException($"{option} takes a whole number, not '{text}'.");
        }

        return whole;
    }

    // Any other exception is a bug, and keeps its stack trace.
    public static bool IsRefusal(Exception error) =>
        error switch
        {
            ArgumentException or InvalidDataException or NotSupportedException => true,
            IOException or UnauthorizedAccessException => true,
            OutOfMemoryException or ArithmeticException => true,
            _ => false,
        };

    public static string MessageOf(Exception error)
    {
        // The library's own check for memory says what needed it. The runtime's message does not.
        if (error is OutOfMemoryException and not InsufficientMemoryException)
        {
            return "There is not enough memory for this input.";
        }

        return ParameterSuffix().Replace(error.Message, "");
    }

    private static void ExplainParseError(ParseResult given)
    {
        Command command = given.CommandResult.Command;
        string? unknown = FirstUnknownWord(given);
        if (unknown is null)
        {
            Messages.Error(given.Errors[0].Message);
        }
        else
        {
            string name = unknown.Split('=')[0];
            Messages.Error($"'{unknown}' is not understood here.{Suggestion(name, KnownWords(command))}");
        }

        string invocation = command is RootCommand ? "tkz" : $"tkz {command.Name}";
        Console.Error.WriteLine($"See '{invocation} --help'.");
    }

    private static string? FirstUnknownWord(ParseResult given)
    {
        // A mistyped option can be taken for a file, which then pushes a real argument out.
        foreach (Token token in given.Tokens)
        {
            if (token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                return token.Value;
            }
        }

        return given.UnmatchedTokens.Count > 0 ? given.UnmatchedTokens[0] : null;
    }

    private static string[] KnownWords(Command command)
    {
        IEnumerable<string> options = command.Options.Select(option => option.Name);
        IEnumerable<string> subcommands = command.Subcommands.Select(subcommand => subcommand.Name);
        return [.. options, "--help", "--version", .. subcommands];
    }

    [GeneratedRegex(@" \(Parameter '[^']*'\)")]
    private static partial Regex ParameterSuffix();
}
