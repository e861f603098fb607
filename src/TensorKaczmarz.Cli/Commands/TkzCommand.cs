using System.CommandLine;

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
