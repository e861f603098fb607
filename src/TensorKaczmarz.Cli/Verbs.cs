using System.CommandLine;

namespace TensorKaczmarz.Cli;

/// <summary>The tool's commands. Setting one up takes a millisecond or two, so each is made only when it is needed.</summary>
internal static class Verbs
{
    private static readonly Dictionary<string, Func<Command>> Makers = new()
    {
        ["denoise"] = () => new DenoiseCommand(),
        ["fill"] = () => new FillCommand(),
        ["solve"] = () => new SolveCommand(),
        ["fit"] = () => new FitCommand(),
        ["apply"] = () => new ApplyCommand(),
        ["deblur"] = () => new DeblurCommand(),
        ["worker"] = () => new WorkerCommand(),
    };

    public static IEnumerable<Command> All() => Makers.Values.Select(make => make());

    /// <summary>A root with the command that the first word names, or else with all of them.</summary>
    public static RootCommand RootFor(string[] args)
    {
        var root = new RootCommand("Denoising, filling gaps, deblurring and least squares under the tensor t-product.");
        if (args is [string first, ..] && Makers.TryGetValue(first, out Func<Command>? make))
        {
            root.Add(make());
            return root;
        }

        foreach (Command command in All())
        {
            root.Add(command);
        }

        return root;
    }
}
