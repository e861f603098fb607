using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace TensorKaczmarz.Cli;

/// <summary>Parses and runs a command line, and turns a user's mistakes into one-line messages.</summary>
internal static class Usage
{
    public static int Run(RootCommand root, string[] args, Func<IEnumerable<Command>> allCommands)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);

        string[] words = args.Length == 0 ? ["--help"] : args;
        ParseResult given = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (given.Errors.Count > 0)
        {
            ExplainParseError(given, allCommands());
            return ExitCode.Refused;
        }

        try
        {
            return given.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (Exception error) when (Refusals.IsRefusal(error))
        {
            Messages.Error(Refusals.MessageOf(error));
            return ExitCode.Refused;
        }
        catch (OperationCanceledException)
        {
            Messages.Error("Interrupted.");
            return ExitCode.Interrupted;
        }
    }

    private static void ExplainParseError(ParseResult given, IEnumerable<Command> allCommands)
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
            Messages.Error($"'{unknown}' is not understood here.{Hint(name, given, allCommands)}");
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

    // An option of another command is no misspelling.
    private static string Hint(string word, ParseResult given, IEnumerable<Command> allCommands)
    {
        string[] owners =
        [
            .. allCommands
                .Where(command => command.Options.Any(option => option.Name == word))
                .Select(command => $"tkz {command.Name}"),
        ];
        if (owners is [])
        {
            return Spelling.Suggestion(word, KnownWords(given.CommandResult.Command));
        }

        return $" It is an option of {string.Join(" and ", owners)}.";
    }

    private static string[] KnownWords(Command command)
    {
        IEnumerable<string> options = command.Options.Select(option => option.Name);
        IEnumerable<string> subcommands = command.Subcommands.Select(subcommand => subcommand.Name);
        return [.. options, "--help", "--version", .. subcommands];
    }
}
