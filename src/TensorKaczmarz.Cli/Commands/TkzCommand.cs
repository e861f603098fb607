using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>A command, with the examples that its help ends on.</summary>
internal abstract class TkzCommand : Command
{
    protected TkzCommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        SetAction(Run);
    }

    public string[] Examples { get; }

    /// <summary>The picture that an option asks for, opened before the work.</summary>
    protected static OutputFile? PngOutput(ParseResult given, Option<string> option) =>
        given.GetValue(option) switch
        {
            null => null,
            string path when path.EndsWith(".png", StringComparison.OrdinalIgnoreCase) => new OutputFile(path),
            string path => throw new ArgumentException(
                $"{option.Name} writes a PNG, so its file must end in .png, and '{path}' does not."
            ),
        };

    /// <summary>Refuses an output that would replace a file of another kind which the same command names.</summary>
    protected static void RequireDifferent(string? output, params string?[] others)
    {
        if (output is not null && others.OfType<string>().Any(other => Path.GetFullPath(other) == Path.GetFullPath(output)))
        {
            throw new ArgumentException($"{output} is named twice, and would be overwritten. Give the output another name.");
        }
    }

    protected void AddAll(params Symbol[] symbols)
    {
        foreach (Symbol symbol in symbols)
        {
            if (symbol is Option option)
            {
                Add(option);
            }
            else
            {
                Add((Argument)symbol);
            }
        }
    }

    protected abstract int Run(ParseResult given);
}
