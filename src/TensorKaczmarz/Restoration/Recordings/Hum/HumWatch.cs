using System.Numerics;

namespace TensorKaczmarz.Restoration;

/// <summary>Looks for a steady line at 50 or 60 Hz in the rows that pass, against the frequencies beside it.</summary>
internal sealed class HumWatch
{
    // Every second of the first minute is looked at, and then one in so many.
    private const int FirstSeconds = 60;
    private const int SecondsBetweenLooks = 16;

    // Above this rate, a second's probes would take too much memory, and the recording is hardly one that mains hum spoils.
    private const double HighestRate = 200_000;

    // A line is so many times stronger than the frequencies on both sides of it.
    private const double Prominent = 6;

    private static readonly double[] OffsetsHz = [0, -3, -4, 3, 4];

    private readonly NextRow source;
    private readonly int rowsInSecond;
    private readonly double[] watched;
    private readonly Complex[][] probes;
    private readonly Complex[,] sums;
    private readonly double[] previous;
    private long rowsSeen;

    public HumWatch(NextRow source, int channels, double rate)
    {
        this.source = source;
        rowsInSecond = (int)Math.Clamp(rate, 1, HighestRate);
        bool CanShow(double frequency) => rate >= 2 * (frequency + OffsetsHz.Max()) && rate <= HighestRate;
        watched = [.. HumSightings.Nominal.TakeWhile(CanShow)];
        probes = [.. watched.SelectMany(frequency => OffsetsHz.Select(offset => Probe((frequency + offset) / rate)))];
        sums = new Complex[channels, probes.Length];
        previous = [.. Enumerable.Repeat(double.NaN, channels)];
        Sightings = HumSightings.None(channels);
    }

    /// <summary>The counts so far.</summary>
    public HumSightings Sightings { get; }

    /// <summary>Passes the source's next row on.</summary>
    public bool Next(Span<double> row)
    {
        if (!source(row))
        {
            return false;
        }

        (long second, long t) = Math.DivRem(rowsSeen++, rowsInSecond);
        if (second < FirstSeconds || second % SecondsBetweenLooks == 0)
        {
            Add(row, (int)t);
        }

        row.CopyTo(previous);
        return true;
    }

    private Complex[] Probe(double cyclesInRow) =>
        [.. Hann.Of(rowsInSecond).Select((weight, t) => Complex.FromPolarCoordinates(weight, 2 * Math.PI * cyclesInRow * t))];

    // Steps are probed rather than values, so that neither an offset nor a gap leaks in.
    private void Add(ReadOnlySpan<double> row, int t)
    {
        for (int channel = 0; channel < row.Length; channel++)
        {
            double step = row[channel] - previous[channel];
            for (int probe = 0; probe < probes.Length && double.IsFinite(step); probe++)
            {
                sums[channel, probe] += step * probes[probe][t];
            }

            if (t == rowsInSecond - 1)
            {
                EndSecond(channel);
            }
        }
    }

    private void EndSecond(int channel)
    {
        double[] sizes = [.. probes.Select((_, probe) => sums[channel, probe].Magnitude)];
        Sightings.Looks[channel] += sizes.Any(size => size > 0) ? 1 : 0;
        for (int line = 0; line < watched.Length; line++)
        {
            double[] around = [.. sizes.Skip(line * OffsetsHz.Length).Take(OffsetsHz.Length)];
            double beside = Math.Max(double.Hypot(around[1], around[2]), double.Hypot(around[3], around[4]));
            bool standsOut = around[0] > Math.Sqrt(Prominent / 2) * beside;
            Sightings.Hits[(channel * HumSightings.Nominal.Count) + line] += standsOut ? 1 : 0;
        }

        for (int probe = 0; probe < probes.Length; probe++)
        {
            sums[channel, probe] = 0;
        }
    }
}
