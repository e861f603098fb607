using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>A table's channels of one rate, which are restored together.</summary>
internal sealed record TablePart(TableChannels Table, IDataView Channels, double? Rate)
{
    public string[] Names { get; } = [.. Channels.Schema.Select(column => column.Name)];

    /// <summary>Shows the first part, before and after its model, to an observer that compares them.</summary>
    public static void ShowFirst<TModel>(IReadOnlyList<(TablePart Part, TModel Model)> parts, RestoreObserver observer)
        where TModel : ITransformer
    {
        if (observer.ComparisonPath is null)
        {
            return;
        }

        if (parts.Count == 0)
        {
            throw new ArgumentException("--compare has nothing to draw, since no column is a channel. Name some with --columns.");
        }

        (TablePart part, TModel model) = parts[0];
        part.Table.OnProgress = null;
        observer.OnTableRestored(part.Channels, model.Transform(part.Channels), part.Rate);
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
