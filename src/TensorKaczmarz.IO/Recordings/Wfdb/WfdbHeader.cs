using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>
/// A <c>.hea</c> file: the line <c>name[/segments] signals rate[/counter] frames time date</c>, and then one for each signal.
/// </summary>
internal sealed class WfdbHeader
{
    public const double DefaultRate = 250;

    private const int MostSignals = 9999;
    private const long MostFrames = 1L << 40;

    private readonly List<WfdbSignal> signals = [];
    private int signalCount;

    public WfdbHeader(Stream stream)
    {
        var lines = new LineReader(stream);
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            try
            {
                Add(line.Trim().TrimEnd(TextDecoding.DosEndOfFile));
            }
            catch (InvalidDataException error)
            {
                throw new InvalidDataException($"Line {lines.Number}: {error.Message}", error);
            }
        }

        if (signalCount == 0)
        {
            throw new InvalidDataException("This is not a WFDB header: it has no record line.");
        }

        if (signals.Count < signalCount)
        {
            throw new InvalidDataException($"The header is truncated: it gives {signals.Count} of its {signalCount} signals.");
        }
    }

    public IReadOnlyList<WfdbSignal> Signals => signals;

    /// <summary>Frames a second, if the header says.</summary>
    public double? FrameRate { get; private set; }

    /// <summary>Null if the header leaves it to the signal files.</summary>
    public long? FrameCount { get; private set; }

    public DateTime? Start { get; private set; }

    /// <summary>The lines after the last signal's that are not comments.</summary>
    public long SpareLines { get; private set; }

    private static DateTime? StartOf(string time, string date)
    {
        string[] formats = ["d/M/yyyy H:m:s.FFFFFFF", "d/M/yyyy H:m:s"];
        string text = $"{date} {time}";
        bool isKnown = DateTime.TryParseExact(text, formats, CultureInfo.InvariantCulture, default, out DateTime start);
        return isKnown ? start : null;
    }

    private void Add(ReadOnlySpan<char> line)
    {
        if (line is [] or ['#', ..])
        {
            return;
        }

        if (signalCount == 0)
        {
            ReadRecordLine(new WfdbFields(line.ToString(), mostFields: 7));
        }
        else if (signals.Count < signalCount)
        {
            signals.Add(new WfdbSignal(line.ToString()));
        }
        else
        {
            SpareLines++;
        }
    }

    private void ReadRecordLine(WfdbFields fields)
    {
        if (fields[0].Split('/') is [_, string segments] && int.TryParse(segments, out _))
        {
            throw new InvalidDataException("A multi-segment record cannot be read as one. Open the .hea file of each segment.");
        }

        signalCount = (int)(WfdbFields.Whole(fields[1], "the number of signals", least: 0, MostSignals) ?? 0);
        if (signalCount == 0)
        {
            throw new InvalidDataException("The record line gives no signals.");
        }

        FrameRate = WfdbFields.Number(fields[2].Split('/')[0], "a sampling frequency");
        if (FrameRate is < 1e-12 or > 1e15)
        {
            throw WfdbFields.Fault(fields[2], "a sampling frequency");
        }

        long? frames = WfdbFields.Whole(fields[3], "the number of samples", least: 0, MostFrames);
        FrameCount = frames == 0 ? null : frames;
        Start = StartOf(time: fields[4], date: fields[5]);
    }
}
