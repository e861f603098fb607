using System.CommandLine;
using System.Runtime.InteropServices;
using TensorKaczmarz.Cli;
using TensorKaczmarz.IO;

// The process ends on these signals without unwinding, so half-written outputs are removed here.
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => OutputFile.AbandonAll());
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => OutputFile.AbandonAll());
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => OutputFile.AbandonAll());

VipsLog.SilenceOnceLoaded();

var root = new RootCommand("Denoising, filling gaps, deblurring and least squares under the tensor t-product.")
{
    new DenoiseCommand(),
    new FillCommand(),
    new SolveCommand(),
    new FitCommand(),
    new ApplyCommand(),
    new DeblurCommand(),
    new WorkerCommand(),
};
return Usage.Run(root, args);
