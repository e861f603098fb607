using System.Diagnostics;
using System.Globalization;
using Microsoft.ML.Runtime;

namespace TensorKaczmarz.ML;

/// <summary>Progress on the <c>MLContext.Log</c> event.</summary>
internal sealed class FitLog(IHostEnvironment? environment, string source) : IDisposable
{
    private const int MillisecondsBetweenProgress = 1000;

    private readonly IChannel? channel = environment?.Register(source).Start("Fit");
    private readonly Stopwatch sinceProgress = Stopwatch.StartNew();

    public void Info(FormattableString message) =>
        channel?.Info(MessageSensitivity.None, message.ToString(CultureInfo.InvariantCulture));

    public void Warning(FormattableString message) =>
        channel?.Warning(MessageSensitivity.None, message.ToString(CultureInfo.InvariantCulture));

    /// <summary>Logs at most once a second.</summary>
    public void Progress(FormattableString message)
    {
        if (sinceProgress.ElapsedMilliseconds >= MillisecondsBetweenProgress)
        {
            sinceProgress.Restart();
            Info(message);
        }
    }

    public void Dispose() => channel?.Dispose();
}
