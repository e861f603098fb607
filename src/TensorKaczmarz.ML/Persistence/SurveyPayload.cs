using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>The saved form of what <c>Denoise</c> gathers from recordings.</summary>
internal static class SurveyPayload
{
    // No recordings reach these, and below them no sum in a merge or a fit overflows.
    private const long MostCount = 1L << 50;
    private const double MostProduct = 1e100;

    // The finest bins of all the variances that doubles can give lie within ±2^17.
    private const int MostHalvings = 17;

    public static void WriteRecordingSurvey(this PayloadWriter writer, RecordingSurvey survey)
    {
        writer.WriteOptional(survey.Hum);
        writer.WriteOptional(survey.Rate);
        writer.Write(survey.Recordings);
        writer.Write(survey.TooShortForHum);
        writer.WriteList(survey.Sightings.Looks, writer.Write);
        writer.WriteList(survey.Sightings.Hits, writer.Write);
        writer.WriteSummary(survey.Summary);
    }

    public static RecordingSurvey ReadRecordingSurvey(this PayloadReader reader, int channels)
    {
        var options = new DenoiseOptions { Hum = reader.ReadOptional(), Rate = reader.ReadOptional() };
        _ = RecordingModel.MainsOf(options);
        long recordings = reader.ReadCount();
        long tooShort = reader.ReadCount();
        PayloadReader.Require(recordings > 0 && tooShort <= recordings, "the count of recordings");

        long[] looks = reader.ReadList(reader.ReadCount);
        long[] hits = reader.ReadList(reader.ReadCount);
        PayloadReader.Require(looks.Length == channels && hits.Length == channels * HumSightings.Nominal.Count, "the hum seen");
        var sightings = new HumSightings(looks, hits);
        return new RecordingSurvey(options.Hum, options.Rate, recordings, tooShort, sightings, reader.ReadSummary(channels));
    }

    private static void WriteSummary(this PayloadWriter writer, RecordingSummary summary)
    {
        writer.Write(summary.Rows);
        writer.WriteList(summary.Observed, writer.Write);
        writer.WriteList(summary.Units, writer.Write);
        writer.WriteList(summary.Quiet, writer.WriteQuietLevel);
        writer.Write(summary.Steps.Count);
        writer.WriteList(summary.Steps.Products.Values, writer.Write);
        writer.WriteLagSums(summary.Complete);
        writer.Write(summary.Partial is not null);
        if (summary.Partial is not null)
        {
            writer.WriteLagSums(summary.Partial);
        }
    }

    private static RecordingSummary ReadSummary(this PayloadReader reader, int channels)
    {
        long rows = reader.ReadCount();
        long[] observed = reader.ReadList(reader.ReadCount);
        double[] units = reader.ReadList(reader.ReadNumber);
        QuietLevel[] quiet = reader.ReadList(reader.ReadQuietLevel);
        PayloadReader.Require(observed.Length == channels && observed.All(count => count <= rows), "the counts of values");
        PayloadReader.Require(units.Length == channels && units.All(unit => unit >= 0), "the channels' units");
        PayloadReader.Require(quiet.Length == channels, "the channels' roughness");

        var steps = new StepSums(reader.ReadCount(), new Excerpt(reader.ReadProducts(channels, 1), channels, channels));
        LagSums complete = reader.ReadLagSums(channels);
        LagSums? partial = reader.ReadFlag() ? reader.ReadLagSums(channels) : null;
        PayloadReader.Require(complete.Rows + (partial?.Rows ?? 0) <= rows, "the count of rows");

        var summary = new RecordingSummary(rows, observed, units, quiet, steps, complete, partial);
        double[] counts = summary.Pooled().Counts;
        PayloadReader.Require(summary.Live.All(channel => counts[channel] >= RecordingNoise.ShortestWindow), "the live channels");
        return summary;
    }

    private static void WriteLagSums(this PayloadWriter writer, LagSums sums)
    {
        writer.Write(sums.Rows);
        writer.WriteList(sums.Counts, writer.Write);
        writer.WriteList(sums.Products.Values, writer.Write);
    }

    private static LagSums ReadLagSums(this PayloadReader reader, int channels)
    {
        long rows = reader.ReadCount();
        double[] counts = reader.ReadList(reader.ReadNumber);
        PayloadReader.Require(counts.Length == channels && counts.All(count => count is >= 0 and <= MostCount), "the weights");

        int lags = RecordingStatistics.LagsFor(channels);
        return new LagSums(rows, counts, new Slices(reader.ReadProducts(channels, lags), channels, channels, lags));
    }

    // Unused bins are written too, so that the size says nothing of the rows.
    private static void WriteQuietLevel(this PayloadWriter writer, QuietLevel quiet)
    {
        writer.Write(quiet.Still);
        writer.WriteOptional(quiet.ExactBound);
        writer.Write(quiet.Moving.Halvings);
        for (int at = 0; at < LogHistogram.MostBins; at++)
        {
            (int place, long count) = quiet.Moving.Bins.ElementAtOrDefault(at);
            writer.Write(place);
            writer.Write(count);
        }
    }

    private static QuietLevel ReadQuietLevel(this PayloadReader reader)
    {
        long still = reader.ReadCount();
        double? bound = reader.ReadOptional();
        int halvings = reader.ReadInt();
        PayloadReader.Require(bound is null or (>= 0 and <= MostProduct), "the bound on the noise");
        PayloadReader.Require(halvings is >= 0 and <= MostHalvings, "the width of a histogram's bins");

        var slots = Enumerable.Range(0, LogHistogram.MostBins).Select(_ => (Place: reader.ReadInt(), Count: reader.ReadCount()));
        (int Place, long Count)[] bins = [.. slots.Where(bin => bin.Count > 0)];
        bool ascending = bins.Zip(bins.Skip(1)).All(pair => pair.First.Place < pair.Second.Place);
        bool inRange = bins.All(bin => Math.Abs((long)bin.Place) <= 1 << (MostHalvings - halvings));
        PayloadReader.Require(ascending && inRange, "a histogram's bins");
        return new QuietLevel(still, new LogHistogram(halvings, bins), bound);
    }

    private static double[] ReadProducts(this PayloadReader reader, int channels, int planes)
    {
        double[] products = reader.ReadList(reader.ReadNumber);
        bool fits = products.Length == (long)channels * channels * planes;
        PayloadReader.Require(fits && products.All(product => Math.Abs(product) <= MostProduct), "the sums of products");
        return products;
    }

    private static long ReadCount(this PayloadReader reader)
    {
        long count = reader.ReadLong();
        PayloadReader.Require(count is >= 0 and <= MostCount, "a count");
        return count;
    }
}
