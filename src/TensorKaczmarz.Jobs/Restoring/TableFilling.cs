using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

/// <summary>Streams a table's channels through the estimator, once for each of their rates.</summary>
internal sealed class TableFilling(TableChannels table, FillOptions options, MaskFile? mask)
{
    private readonly MLContext ml = new();
    private readonly List<(TablePart Part, FillTransformer Model)> parts = [];
    private readonly List<(long Row, string Column)> outliers = [];
    private long filled;
    private long left;
    private long outlierCount;

    /// <param name="run">The input and its outputs.</param>
    /// <param name="list">Takes the row and the column of each outlier.</param>
    public FileReport Run(RestoreRun run, OutputFile? list)
    {
        WrittenTable written = table.Rewrite(run.Output, (channels, rate) =>
            Fill(new TablePart(table, channels, rate), list is not null, run.Observer.OnProgress)
        );

        string[] notes = [.. table.Notes, .. parts.SelectMany(part => part.Model.Notes).Distinct(), .. written.Notes];
        TablePart.ShowFirst(parts, run.Observer);
        if (list is not null)
        {
            OutlierFile.Save(list, outliers);
        }

        string method = parts.Count == 0 ? "none" : string.Join("; ", parts.Select(part => part.Model.Method).Distinct());
        var report = new GapReport(filled, left, options.Outliers ? outlierCount : null, method)
        {
            Channels = [.. parts.SelectMany(part => part.Part.Names.Cast<string?>().Zip(part.Model.HeldBackErrors))],
        };
        string counted = report.Channels.Count == 1 ? "1 channel" : $"{report.Channels.Count} channels";
        string fields = JsonFields.ToText(writer =>
        {
            writer.WriteString("axes", "tc");
            writer.WriteNumber("rows", written.Rows);
            report.WriteFields(writer);
        });
        return new FileReport(report.Describe(parts.Count > 1 ? counted : $"{written.Rows} rows of {counted}"), notes, fields);
    }

    private IDataView Fill(TablePart part, bool listsOutliers, Action<double> report)
    {
        string[] names = part.Names;
        FillTransformer model = part.Fit(ml.Transforms.FillGaps(names, names, options with { Mask = mask?.For(names) }), report);
        parts.Add((part, model));
        return model.Transform(part.Channels, row =>
        {
            filled += row.Filled;
            left += row.Left;
            outlierCount += row.Outliers.Count;
            outliers.AddRange(listsOutliers ? row.Outliers.Select(channel => (row.Position, names[channel])) : []);
        });
    }
}
