using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Fills the parts of an array one after another, and adds up what became of them.</summary>
internal sealed class PartFiller(NamedArray data, FillingParts parts, bool[] isGap, double marker, bool findsOutliers)
{
    private const int MostNotes = 8;

    private readonly int[] offsets = parts.Offsets();
    private readonly List<(ArrayFill Fill, double[] Errors)> done = [];
    private readonly List<int> outliers = [];
    private int filled;
    private int left;
    private int clipped;
    private int emptyParts;

    public void Fill(int start, Action<double> onProgress)
    {
        Cancellation.Check();
        int gaps = offsets.Count(offset => isGap[start + offset]);
        if (gaps == 0 && !findsOutliers)
        {
            return;
        }

        double[] values = Array.ConvertAll(offsets, offset => isGap[start + offset] ? double.NaN : data.Samples[start + offset]);
        if (gaps == values.Length)
        {
            emptyParts++;
            WriteBack(start, values, []);
            return;
        }

        done.Add(FillValues(values, onProgress));
        WriteBack(start, values, done[^1].Fill.Outliers);
    }

    public FillResult Finish(IEnumerable<string> notes)
    {
        int channels = done.Count == 0 ? 0 : done[0].Errors.Length;
        double[] errors = [.. Enumerable.Range(0, channels).Select(c => RootMeanSquare(done.Select(part => part.Errors[c])))];
        double error = RootMeanSquare([.. errors, .. done.Select(part => part.Fill.HeldBackError ?? double.NaN)]);
        return new FillResult(data)
        {
            Filled = filled,
            Left = left,
            Outliers = [.. outliers.Order()],
            HeldBackError = double.IsNaN(error) ? null : error,
            ChannelErrors = errors,
            Method = done.Count == 0 ? "none" : done.CountBy(part => part.Fill.Method).MaxBy(method => method.Value).Key,
            Notes = [.. notes, .. Describe()],
        };
    }

    private static double RootMeanSquare(IEnumerable<double> errors)
    {
        double[] measured = [.. errors.Where(double.IsFinite)];
        return measured.Length == 0 ? double.NaN : Entrywise.Norm(measured) / Math.Sqrt(measured.Length);
    }

    private (ArrayFill Fill, double[] Errors) FillValues(double[] values, Action<double> onProgress)
    {
        if (!parts.IsRecording)
        {
            return (ArrayFiller.FillInPlace(values, parts.Lengths, parts.Axes, findsOutliers, onProgress), []);
        }

        var rows = new Excerpt(values, parts.Lengths[0], parts.Lengths[1]);
        return RecordingFiller.FillInPlace(rows, RecordingDenoiser.NamesOf(data, rows.Channels), findsOutliers, onProgress);
    }

    // Nothing else is written, so known values keep their bits.
    private void WriteBack(int start, double[] values, int[] replaced)
    {
        for (int at = 0; at < values.Length; at++)
        {
            if (isGap[start + offsets[at]])
            {
                filled += double.IsNaN(values[at]) ? 0 : 1;
                left += double.IsNaN(values[at]) ? 1 : 0;
                Write(start + offsets[at], values[at]);
            }
        }

        foreach (int at in replaced)
        {
            outliers.Add(start + offsets[at]);
            Write(start + offsets[at], values[at]);
        }
    }

    // A value beyond a file's range would make it choose a new scale, which moves the known values too.
    private void Write(int place, double value)
    {
        if (data.Range is not (double lowest, double highest))
        {
            data.Samples[place] = value;
        }
        else if (!double.IsNaN(value))
        {
            clipped += value < lowest || value > highest ? 1 : 0;
            data.Samples[place] = OffMarker(Math.Clamp(value, lowest, highest), lowest, highest);
        }
    }

    // A new value that rounds to the mark would be a gap again to the next reader, so it takes the step beside it.
    private double OffMarker(double value, double lowest, double highest)
    {
        double step = data.NoiseFloor / Rounding.Noise;
        if (!(Math.Abs(value - marker) <= step / 2))
        {
            return value;
        }

        bool goesUp = marker - (step / 2) < lowest || (value >= marker && marker + (step / 2) <= highest);
        return Math.Clamp(goesUp ? marker + step : marker - step, lowest, highest);
    }

    private IEnumerable<string> Describe()
    {
        string[] said = [.. done.SelectMany(part => part.Fill.Notes).Distinct()];
        foreach (string note in said.Take(MostNotes))
        {
            yield return note;
        }

        if (said.Length > MostNotes)
        {
            yield return $"Further notes on single items: {said.Length - MostNotes}.";
        }

        if (emptyParts > 0)
        {
            yield return $"{emptyParts} of {parts.Starts.Length} items have no data, so they stay missing.";
        }

        if (left > 0 && data.Range is not null)
        {
            yield return $"Whole numbers cannot hold NaN, so the {left} gaps that were left keep the values that they had.";
        }

        if (clipped > 0)
        {
            yield return $"Clipped {clipped} of the new values to the range that the data can be stored in.";
        }

        if (filled + left + outliers.Count == 0)
        {
            yield return Filling.NothingToDo(findsOutliers);
        }
    }
}
