using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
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
        ParseResult given = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            return given.Errors.Count == 0
                ? given.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false })
                : Explain(given);
        }
        catch (Exception error)
            when (error
                    is ArgumentException
                        or IOException
                        or InvalidDataException
                        or UnauthorizedAccessException
                        or OutOfMemoryException
                        or ArithmeticException
                        or NotSupportedException
            )
        {
            Messages.Error(
                error is OutOfMemoryException and not InsufficientMemoryException
                    ? "There is not enough memory for this input."
                    : ParameterSuffix().Replace(error.Message, "")
            );
            return ExitCode.Refused;
        }
    }

    /// <summary>A sentence that offers the nearest choice, if one is near enough to be what was meant.</summary>
    public static string Suggestion(string typed, IEnumerable<string> choices) =>
        choices.MinBy(choice => Distance(typed, choice)) is { } nearest
        && Distance(typed, nearest) <= Math.Max(2, typed.Length / 3)
            ? $" Did you mean '{nearest}'?"
        : choices.FirstOrDefault(choice => typed.Length > 3 && choice.StartsWith(typed, StringComparison.Ordinal)) is { } longer
            ? $" Did you mean '{longer}'?"
        : "";

    public static double Number(string text, string option) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value)
            ? value
            : throw new ArgumentException($"{option} takes a number such as 0.5, not '{text}'.");

    public static int Whole(string text, string option) =>
        Number(text, option) is var value && value == (int)value
            ? (int)value
            : throw new ArgumentException($"{option} takes a whole number, not '{text}'.");

    private static int Explain(ParseResult given)
    {
        Command command = given.CommandResult.Command;
        string[] options = [.. command.Options.Select(option => option.Name), "--help", "--version"];

        // A mistyped option can be taken for a file, which then pushes a real argument out.
        string? unknown = given
            .Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal))
            ?? (given.UnmatchedTokens.Count > 0 ? given.UnmatchedTokens[0] : null);
        Messages.Error(
            unknown is null
                ? given.Errors[0].Message
                : $"'{unknown}' is not understood here.{Suggestion(unknown.Split('=')[0], [.. options, .. command.Subcommands.Select(one => one.Name)])}"
        );
        Console.Error.WriteLine($"See 'tkz {(command is RootCommand ? "" : command.Name + " ")}--help'.");
        return ExitCode.Refused;
    }

    // Levenshtein.
    private static int Distance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left.ToLowerInvariant())
        {
            for (int j = 1, diagonal = row[0]++; j <= right.Length; j++)
            {
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == right[j - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }

    [GeneratedRegex(@" \(Parameter '[^']*'\)")]
    private static partial Regex ParameterSuffix();

    private sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = help.Invoke(parseResult);
            Command command = parseResult.CommandResult.Command;
            Console.WriteLine("Examples:");
            foreach (
                string example in command is TkzCommand one
                    ? one.Examples
                    : command.Subcommands.OfType<TkzCommand>().Select(each => each.Examples[0])
            )
            {
                Console.WriteLine($"  {example}");
            }

            Console.WriteLine("\nExit codes: 0 done; 1 refused; 3 stopped short of the tolerance, with the result written.");
            return code;
        }
    }
}
