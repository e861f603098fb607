using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Draws before and after, with the new values of a recording marked.</summary>
internal sealed class FillComparison(OutputFile picture, double? givenRate, Action<double> report)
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
        Comparison.SaveFilled(Picture, source!, shown!, shown!.Of(data), givenRate);

    public override void OnTableRestored(IDataView before, IDataView after, double? rate)
    {
        (Traces gappy, Traces whole) = TracesOf(before, after, rate);
        TraceChart.SaveFilled(Picture, gappy, whole);
    }
}
