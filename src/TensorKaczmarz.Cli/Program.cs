using System.CommandLine;
using System.Runtime.InteropServices;
using TensorKaczmarz.Cli;
using TensorKaczmarz.IO;

SolveRehearsal.StartFor(args);

// The process ends on these signals without unwinding, so half-written outputs are removed here.
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => OutputFile.AbandonAll());
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => OutputFile.AbandonAll());
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => OutputFile.AbandonAll());

VipsLog.SilenceOnceLoaded();

// Setting a command up takes a millisecond or two, so the others are left out once the first word has named one.
var commands = new Dictionary<string, Func<Command>>
{
    ["denoise"] = () => new DenoiseCommand(),
    ["fill"] = () => new FillCommand(),
    ["solve"] = () => new SolveCommand(),
    ["fit"] = () => new FitCommand(),
    ["apply"] = () => new ApplyCommand(),
    ["deblur"] = () => new DeblurCommand(),
    ["worker"] = () => new WorkerCommand(),
};
IEnumerable<string> needed = args is [string first, ..] && commands.ContainsKey(first) ? [first] : commands.Keys;
var root = new RootCommand("Denoising, filling gaps, deblurring and least squares under the tensor t-product.");
foreach (string name in needed)
{
    root.Add(commands[name]());
}

return Usage.Run(root, args);
