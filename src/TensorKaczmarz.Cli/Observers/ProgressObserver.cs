namespace TensorKaczmarz.Cli;

/// <summary>Passes a job's progress to a bar.</summary>
internal class ProgressObserver(Action<double> report) : RestoreObserver
{
    public override void OnProgress(double share) => report(share);
}
