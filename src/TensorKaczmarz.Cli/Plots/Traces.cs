using Microsoft.ML;

namespace TensorKaczmarz.Cli;

/// <summary>The start of a few channels of a recording, which is as much as a chart can show.</summary>
/// <param name="Names">One for each channel that is shown.</param>
/// <param name="Values">Their samples, with NaN in the gaps.</param>
/// <param name="Rate">Samples a second, if that is known.</param>
internal sealed record Traces(string[] Names, double[][] Values, double? Rate)
{
    public const int MostSamples = 20_000;

    private const int MostChannels = 4;

    /// <summary>A few of so many channels, spread over them all.</summary>
    public static int[] ShownOf(int channels)
    {
        int shown = Math.Min(channels, MostChannels);
        return [.. Enumerable.Range(0, shown).Select(i => i * (channels - 1) / Math.Max(1, shown - 1))];
    }

    public static Traces Of(IDataView table, IReadOnlyList<string> channels, double? rate) =>
        OfAll(table, [.. ShownOf(channels.Count).Select(i => channels[i])], rate);

    public static Traces OfAll(IDataView table, string[] names, double? rate)
    {
        DataViewSchema.Column[] columns = [.. names.Select(name => table.Schema[name])];
        using DataViewRowCursor cursor = table.GetRowCursor(columns.DistinctBy(column => column.Index));
        ValueGetter<double>[] getters = [.. columns.Select(cursor.GetGetter<double>)];
        List<double>[] values = [.. names.Select(_ => new List<double>())];
        for (int row = 0; row < MostSamples && cursor.MoveNext(); row++)
        {
            foreach ((ValueGetter<double> getter, List<double> samples) in getters.Zip(values))
            {
                double value = 0;
                getter(ref value);
                samples.Add(value);
            }
        }

        return new Traces(names, [.. values.Select(samples => samples.ToArray())], rate);
    }
}
