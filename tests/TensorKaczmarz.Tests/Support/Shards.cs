using Microsoft.Data.Analysis;
using Microsoft.ML;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests;

/// <summary>Takes generated recordings through the denoiser's estimator and its statistics.</summary>
internal static class Shards
{
    public static string[] Names(int channels) => [.. Enumerable.Range(0, channels).Select(channel => $"c{channel}")];

    public static DenoiseEstimator Denoiser(int channels, DenoiseOptions? options = null) =>
        new MLContext().Transforms.Denoise(Names(channels), Names(channels), options);

    public static DataFrame AsFrame(this Excerpt rows) =>
        new(Names(rows.Channels).Select((name, channel) => new DoubleDataFrameColumn(name, rows.Channel(channel))));

    public static Excerpt[] Cut(this Excerpt rows, int pieces) =>
        [.. Enumerable.Range(0, pieces).Select(at => rows.Slice(at * rows.Rows / pieces, (at + 1) * rows.Rows / pieces))];

    public static DenoiseStatistics GatherAll(this DenoiseEstimator estimator, IEnumerable<Excerpt> recordings) =>
        recordings.Select(rows => estimator.Gather(rows.AsFrame())).Aggregate((sum, next) => sum.Merge(next));

    public static Excerpt DenoisedBy(this Excerpt rows, DenoiseTransformer model)
    {
        var output = new Excerpt(rows.Rows, rows.Channels);
        string[] names = Names(rows.Channels);
        IDataView view = model.Transform(rows.AsFrame());
        DataViewSchema.Column[] columns = [.. names.Select(name => view.Schema[name])];
        using DataViewRowCursor cursor = view.GetRowCursor(columns);
        ValueGetter<double>[] getters = [.. columns.Select(cursor.GetGetter<double>)];
        for (int row = 0; cursor.MoveNext(); row++)
        {
            for (int channel = 0; channel < getters.Length; channel++)
            {
                getters[channel](ref output[row, channel]);
            }
        }

        return output;
    }

    public static byte[] Saved(Action<Stream> save)
    {
        using var stream = new MemoryStream();
        save(stream);
        return stream.ToArray();
    }
}
