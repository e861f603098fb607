using System.Globalization;
using System.Text;

namespace TensorKaczmarz.Tests;

/// <summary>A signal of an <see cref="EdfSketch"/>, with the digital samples of all its records.</summary>
internal sealed record SignalSketch(string Label, int[] Samples)
{
    public string Unit { get; init; } = "uV";

    /// <summary>The physical limits and then the digital ones, with a bar between them. By default a step is 0.1.</summary>
    public string Range { get; init; } = "-100|100|-1000|1000";
}

/// <summary>Builds an EDF or BDF file field by field, faults and all, with none of the product's code.</summary>
internal sealed record EdfSketch(int Records, params SignalSketch[] Signals)
{
    private const int AnnotationSamples = 20;

    public bool IsBdf { get; init; }

    public string Patient { get; init; } = "P7 F 02-MAY-1951 Doe";

    public string Start { get; init; } = "02.03.0214.15.16";

    public string Reserved { get; init; } = "";

    public string? StatedRecords { get; init; }

    public string Duration { get; init; } = "1";

    public char Padding { get; init; } = ' ';

    /// <summary>The text of an annotation signal in each record.</summary>
    public string[]? Annotations { get; init; }

    public EdfSketch Stamped(string reserved, params string[] onsets) =>
        this with { Reserved = reserved, Annotations = [.. onsets.Select(onset => $"{onset}\u0014\u0014\0")] };

    public byte[] Bytes()
    {
        int width = IsBdf ? 3 : 2;
        List<byte> bytes = [.. Encoding.Latin1.GetBytes(Header())];
        for (int record = 0; record < Records; record++)
        {
            foreach (SignalSketch signal in Signals)
            {
                int[] samples = signal.Samples.Chunk(signal.Samples.Length / Records).ElementAt(record);
                bytes.AddRange(samples.SelectMany(sample => BitConverter.GetBytes(sample)[..width]));
            }

            bytes.AddRange(Encoding.Latin1.GetBytes(Annotations?[record].PadRight(AnnotationSamples * width, '\0') ?? ""));
        }

        return [.. bytes];
    }

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private string Header()
    {
        SignalSketch[] all = Signals;
        if (Annotations is not null)
        {
            string label = IsBdf ? "BDF Annotations" : "EDF Annotations";
            all = [.. all, new(label, new int[AnnotationSamples * Records]) { Unit = "", Range = "-1|1|-32768|32767" }];
        }

        string Each(int width, Func<SignalSketch, string> field) => string.Concat(all.Select(one => Pad(field(one), width)));
        return string.Concat(
            Pad(IsBdf ? "\u00FFBIOSEMI" : "0", 8),
            Pad(Patient, 80),
            Pad("Startdate 02-MAR-2002 X X X", 80),
            Pad(Start, 16),
            Pad(Text(256 * (all.Length + 1)), 8),
            Pad(Reserved, 44),
            Pad(StatedRecords ?? Text(Records), 8),
            Pad(Duration, 8),
            Pad(Text(all.Length), 4),
            Each(16, signal => signal.Label),
            Each(80, signal => signal.Unit == "" ? "" : "AgAgCl electrode"),
            Each(8, signal => signal.Unit),
            string.Concat(Enumerable.Range(0, 4).Select(limit => Each(8, signal => signal.Range.Split('|')[limit]))),
            Each(80, signal => signal.Unit == "" ? "" : "HP:0.1Hz"),
            Each(8, signal => Text(signal.Samples.Length / Records)),
            Each(32, _ => "")
        );
    }

    private string Pad(string text, int width) => text.PadRight(width, Padding);
}
