using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>The header of an EDF or BDF file: 256 bytes, and 256 more for each signal.</summary>
/// <param name="Kind">EDF or BDF.</param>
/// <param name="Signals">In the order in which each data record holds their samples.</param>
/// <param name="RecordCount">−1 in a file that its recorder never closed.</param>
/// <param name="Duration">The seconds in a data record, as the header spells them.</param>
internal sealed partial record EdfHeader(EdfKind Kind, EdfSignal[] Signals, long RecordCount, string Duration)
{
    public const int BlockLength = 256;
    public const int MostSignals = 9999;

    /// <summary>Two digits stand for a year from this one on.</summary>
    public const int FirstYear = 1985;

    public string Patient { get; init; } = "X X X X";

    public string Recording { get; init; } = "Startdate X X X X";

    /// <summary>Null if the header's date and time make no sense.</summary>
    public DateTime? Start { get; init; }

    /// <summary>It starts with "EDF+C" or "EDF+D" in EDF+, and likewise in BDF+.</summary>
    public string Reserved { get; init; } = "";

    /// <summary>The length that the header gives for itself, which should be <see cref="Length"/>.</summary>
    public double StatedLength { get; init; }

    public int Length => BlockLength * (Signals.Length + 1);

    public long RecordLength => Signals.Sum(signal => (long)signal.SamplesPerRecord) * Kind.Width;

    public double Seconds => EdfFields.Number(Duration);

    public bool IsPlus => Reserved is ['E' or 'B', 'D', 'F', '+', 'C' or 'D', ..];

    public bool IsDiscontinuous => IsPlus && Reserved[4] == 'D';

    /// <summary>Whether a file's first bytes are such a header. A table of text may also start with "0" and spaces.</summary>
    public static bool Begins(ReadOnlySpan<byte> head)
    {
        EdfKind? kind = KindOf(head);
        if (kind != EdfKind.Edf || head.Length < BlockLength)
        {
            return kind == EdfKind.Bdf;
        }

        string text = Encoding.Latin1.GetString(head).Replace('\0', ' ');
        bool lengthFitsCount = EdfFields.Number(text[184..192]) == BlockLength * (EdfFields.Number(text[252..256]) + 1);
        return lengthFitsCount || StandardStart().IsMatch(text[168..184]);
    }

    public static EdfHeader Read(Stream stream)
    {
        byte[] first = ReadBlocks(stream, 1);
        EdfKind? kind = KindOf(first);
        if (kind is null)
        {
            throw new InvalidDataException("This is not a recording in the European Data Format: its first field is not '0'.");
        }

        Encoding encoding = TextDecoding.Utf8OrWindows1252();
        var fields = new EdfFields(first[8..], encoding);
        string patient = fields.Next(80);
        string recording = fields.Next(80);
        DateTime? start = StartOf(date: fields.Next(8), time: fields.Next(8));
        double statedLength = EdfFields.Number(fields.Next(8));
        string reserved = fields.Next(44);
        int recordCount = EdfFields.Whole(fields.Next(8), "the number of records", least: -1);
        string duration = fields.Next(8);
        int signalCount = EdfFields.Whole(fields.Next(4), "the number of signals", least: 1);
        if (signalCount > MostSignals)
        {
            throw new InvalidDataException($"The header is damaged: it promises {signalCount} signals.");
        }

        EdfSignal[] signals = EdfSignal.ReadAll(new EdfFields(ReadBlocks(stream, signalCount), encoding), signalCount);
        return new EdfHeader(kind, signals, recordCount, duration)
        {
            Patient = patient,
            Recording = recording,
            Start = start,
            Reserved = reserved,
            StatedLength = statedLength,
        };
    }

    /// <summary>In decimals, since 7 samples in 0.07 s are exactly 100 Hz.</summary>
    public double RateOf(EdfSignal signal) => (double)(signal.SamplesPerRecord / (decimal)Seconds);

    /// <summary>Where each signal's bytes lie in a data record.</summary>
    public Range[] Places()
    {
        var places = new Range[Signals.Length];
        int end = 0;
        for (int i = 0; i < places.Length; i++)
        {
            int start = end;
            end += Signals[i].SamplesPerRecord * Kind.Width;
            places[i] = start..end;
        }

        return places;
    }

    private static EdfKind? KindOf(ReadOnlySpan<byte> head)
    {
        string version = Encoding.Latin1.GetString(head[..Math.Min(8, head.Length)]).Trim(' ', '\0');
        return Array.Find([EdfKind.Edf, EdfKind.Bdf], kind => kind.Version == version);
    }

    // The count is only a promise, so the bytes are gathered as they arrive.
    private static byte[] ReadBlocks(Stream stream, int count)
    {
        using var blocks = new MemoryStream();
        var block = new byte[BlockLength];
        for (int i = 0; i < count; i++)
        {
            if (stream.ReadAtLeast(block, BlockLength, throwOnEndOfStream: false) < BlockLength)
            {
                throw new InvalidDataException("The file is truncated: it ends within its header.");
            }

            blocks.Write(block);
        }

        return blocks.ToArray();
    }

    private static DateTime? StartOf(string date, string time)
    {
        string parts = string.Join(' ', Digits().Matches($"{date} {time}").Select(match => match.Value));
        if (!DateTime.TryParseExact(parts, "d M yy H m s", CultureInfo.InvariantCulture, default, out DateTime start))
        {
            return null;
        }

        int yearsAfterFirst = (start.Year - FirstYear + 100) % 100;
        return start.AddYears(FirstYear + yearsAfterFirst - start.Year);
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"^([0-9]{2}\.[0-9]{2}\.[0-9]{2}){2}$")]
    private static partial Regex StandardStart();
}
