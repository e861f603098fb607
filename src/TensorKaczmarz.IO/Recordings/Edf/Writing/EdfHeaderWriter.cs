using System.Globalization;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Writes a header as the standard has it, since some readers take nothing less.</summary>
internal static class EdfHeaderWriter
{
    public const int MostRecords = 99_999_999;

    /// <summary>The start of a recording that has none.</summary>
    public static readonly DateTime UnknownStart = new(EdfHeader.FirstYear, 1, 1);

    public static byte[] Bytes(EdfHeader header, EdfText text)
    {
        EdfSignal[] signals = header.Signals;
        if (signals.Length > EdfHeader.MostSignals || header.RecordCount > MostRecords)
        {
            throw new ArgumentException(
                $"{header.Kind.Name} cannot hold {signals.Length} signals in {header.RecordCount} records."
            );
        }

        var fields = new StringBuilder(header.Kind.Version.PadRight(8));
        void Add(int width, params IEnumerable<string> values) =>
            fields.AppendJoin("", values.Select(value => text.Fit(value, width).PadRight(width)));

        DateTime start = header.Start ?? UnknownStart;
        Add(80, header.Patient, header.Recording);
        Add(8, start.ToString("dd.MM.yy", CultureInfo.InvariantCulture));
        Add(8, start.ToString("HH.mm.ss", CultureInfo.InvariantCulture));
        Add(8, EdfNumber.Whole(header.Length));
        Add(44, header.Reserved);
        Add(8, EdfNumber.Whole(header.RecordCount), header.Duration);
        Add(4, EdfNumber.Whole(signals.Length));

        Add(16, signals.Select(signal => signal.Label));
        Add(80, signals.Select(signal => signal.Transducer));
        Add(8, signals.Select(signal => signal.Unit));
        foreach (int limit in Enumerable.Range(0, 4))
        {
            Add(8, signals.Select(signal => signal.Scale.Fields[limit]));
        }

        Add(80, signals.Select(signal => signal.Prefiltering));
        Add(8, signals.Select(signal => EdfNumber.Whole(signal.SamplesPerRecord)));
        Add(32, signals.Select(signal => signal.Reserved));
        return Encoding.Latin1.GetBytes(fields.ToString());
    }
}
