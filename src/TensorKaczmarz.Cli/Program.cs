using System.Runtime.InteropServices;
using TensorKaczmarz.Cli;
using TensorKaczmarz.IO;

SolveRehearsal.StartFor(args);

// The process ends on these signals without unwinding, so half-written outputs are removed here.
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => OutputFile.AbandonAll());
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => OutputFile.AbandonAll());
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => OutputFile.AbandonAll());

VipsLog.SilenceOnceLoaded();

return Usage.Run(Verbs.RootFor(args), args, Verbs.All);
