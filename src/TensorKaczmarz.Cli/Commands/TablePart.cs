using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>A table's channels of one rate, which are restored together.</summary>
internal sealed record TablePart(TableChannels Table, IDataView Channels, double? Rate)
{
    public string[] Names { get; } = [.. Channels.Schema.Select(column => column.Name)];

    /// <summary>The start of the first part, before and after its model.</summary>
    public static (Traces Before, Traces After) TracesOfFirst<TModel>(IReadOnlyList<(TablePart Part, TModel Model)> parts)
        where TModel : ITransformer
    {
        if (parts.Count == 0)
        {
            throw new ArgumentException("--compare has nothing to draw, since no column is a channel. Name some with --columns.");
        }

        (TablePart part, TModel model) = parts[0];
        part.Table.OnProgress = null;
        Traces Of(IDataView rows) => Traces.Of(rows, part.Names, part.Rate);
        return (Of(part.Channels), Of(model.Transform(part.Channels)));
    }

    /// <summary>Fitting reads the rows once, and writing reads them again, so each is half of the progress.</summary>
    public TModel Fit<TModel>(IEstimator<TModel> estimator, Action<double> report)
        where TModel : ITransformer
    {
        Table.OnProgress = share => report(share / 2);
        TModel model = estimator.Fit(Channels);
        Table.OnProgress = share => report((1 + share) / 2);
        return model;
    }
}
