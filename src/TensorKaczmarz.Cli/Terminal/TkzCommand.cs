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
    protected static OutputFile? PngOutput(ParseResult given, Option<string> option)
    {
        string? path = given.GetValue(option);
        if (path is null)
        {
            return null;
        }

        if (!path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{option.Name} writes a PNG, so its file must end in .png, and '{path}' does not.");
        }

        return new OutputFile(path);
    }

    /// <inheritdoc cref="Clashes.RequireDifferent"/>
    protected static void RequireDifferent(string? output, params string?[] others) => Clashes.RequireDifferent(output, others);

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
