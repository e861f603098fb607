namespace TensorKaczmarz.IO;

/// <summary>How rows are cut into data records. A header has no rate, only the samples and the seconds in a record.</summary>
/// <param name="Samples">The rows in a record.</param>
/// <param name="Seconds">Its duration, in no more digits than the header holds.</param>
internal sealed record RecordShape(int Samples, double Seconds)
{
    // EDFlib opens no longer record.
    private const int LongestRecord = 10 << 20;
    private const int MostSamples = 100_000;
    private const int SamplesAlwaysTried = 1000;
    private const double SecondsTried = 10;
    private const double RateTolerance = 1e-12;

    public double Rate => Samples / Seconds;

    /// <summary>The shape that is truest to the rate, then needs the least padding, and then is nearest to a second.</summary>
    public static RecordShape Choose(double rate, long rowCount, int rowLength)
    {
        int wanted = (int)Math.Clamp(rate * SecondsTried, SamplesAlwaysTried, MostSamples);
        RecordShape? best = Enumerable
            .Range(1, Math.Min(wanted, LongestRecord / rowLength))
            .Select(samples => new RecordShape(samples, InEightCharacters(samples / rate)))
            .Where(shape => shape.Seconds is > 0 and < 1e8 && shape.RecordCount(rowCount) <= EdfHeaderWriter.MostRecords)
            .MinBy(shape => (shape.RateError(rate), shape.Padding(rowCount), Math.Abs(Math.Log(shape.Seconds))));
        if (best is null)
        {
            throw new ArgumentException($"EDF cannot hold {rowCount} rows at {Phrases.Number(rate)} Hz.");
        }

        return best;
    }

    public long RecordCount(long rowCount) => (rowCount + Samples - 1) / Samples;

    public long Padding(long rowCount) => (RecordCount(rowCount) * Samples) - rowCount;

    /// <summary>Relative, and zero if it is only round-off.</summary>
    public double RateError(double rate)
    {
        double error = Math.Abs((Rate / rate) - 1);
        return error < RateTolerance ? 0 : error;
    }

    private static double InEightCharacters(double seconds)
    {
        int wholeDigits = (int)Math.Floor(Math.Log10(Math.Clamp(seconds, 1, 1e8))) + 1;
        return Math.Round(seconds, Math.Max(0, 7 - wholeDigits));
    }
}
