using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Also draws <c>--compare</c>, into a picture that the command commits.</summary>
internal abstract class ComparisonObserver(OutputFile picture, Action<double> report) : ProgressObserver(report)
{
    public override string ComparisonPath => Picture.Path;

    protected OutputFile Picture { get; } = picture;

    protected static (Traces Before, Traces After) TracesOf(IDataView before, IDataView after, double? rate)
    {
        string[] names = [.. before.Schema.Select(column => column.Name)];
        return (Traces.Of(before, names, rate), Traces.Of(after, names, rate));
    }
}
