using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace TensorKaczmarz.Cli;

/// <summary>The usual help, followed by examples and the exit codes.</summary>
internal sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = help.Invoke(parseResult);
        Console.WriteLine("Examples:");
        foreach (string example in ExamplesOf(parseResult.CommandResult.Command))
        {
            Console.WriteLine($"  {example}");
        }

        Console.WriteLine("\nExit codes: 0 done; 1 refused; 3 stopped short of the tolerance, with the result written.");
        return code;
    }

    private static IEnumerable<string> ExamplesOf(Command command)
    {
        if (command is TkzCommand subcommand)
        {
            return subcommand.Examples;
        }

        return command.Subcommands.OfType<TkzCommand>().Select(each => each.Examples[0]);
    }
}
