using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Draws before, after, and what was removed.</summary>
internal sealed class DenoiseComparison(OutputFile picture, double? givenRate, Action<double> report)
    : ComparisonObserver(picture, report)
{
    private ArrayFile? source;
    private Preview? shown;

    public override void OnArrayRead(ArrayFile file, NamedArray data)
    {
        source = file;
        shown = new Preview(data);
    }

    public override void OnArrayRestored(NamedArray data, PsfEstimate? estimate) =>
        Comparison.Save(Picture, source!, shown!, shown!.Of(data), withRemoved: true, givenRate);

    public override void OnTableRestored(IDataView before, IDataView after, double? rate)
    {
        (Traces noisy, Traces clean) = TracesOf(before, after, rate);
        TraceChart.Save(Picture, noisy, clean, withRemoved: true);
    }
}
