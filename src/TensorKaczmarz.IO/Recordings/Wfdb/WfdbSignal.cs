using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>
/// A signal's line in a header, as header(5) gives it:
/// <c>file format[xsamples][:skew][+offset] gain[(baseline)][/units] bits zero first checksum block description</c>.
/// </summary>
internal sealed partial class WfdbSignal
{
    public const int LongestFrame = 1 << 20;
    public const double DefaultGain = 200;

    private const double LeastGain = 1e-290;

    public WfdbSignal(string line)
    {
        var fields = new WfdbFields(line, mostFields: 9);
        FileName = fields[0];
        GroupCollection storage = Parts(StorageField(), fields[1], "a format");
        Format = WfdbFormat.Numbered((int)WfdbFields.Whole(storage["format"].Value, "a format", most: int.MaxValue)!);
        long samples = WfdbFields.Whole(storage["samples"].Value, "the samples in a frame", most: LongestFrame) ?? 1;
        SamplesPerFrame = (int)Math.Max(1, samples);
        Skew = WfdbFields.Whole(storage["skew"].Value, "a skew") ?? 0;
        ByteOffset = WfdbFields.Whole(storage["offset"].Value, "a byte offset") ?? 0;

        GroupCollection scale = Parts(ScaleField(), fields[2], "a gain");
        double gain = WfdbFields.Number(scale["gain"].Value, "a gain") ?? 0;
        IsCalibrated = Math.Abs(gain) > LeastGain;
        Gain = IsCalibrated ? gain : DefaultGain;
        Unit = scale["unit"].Value == "" ? "mV" : scale["unit"].Value;

        // The fields that play no part are checked too, since a fault in one means that the others have shifted.
        WfdbFields.Whole(fields[3], "an ADC resolution", least: 0, most: 64);
        long zero = WfdbFields.Whole(fields[4], "an ADC zero") ?? 0;
        Baseline = WfdbFields.Number(scale["baseline"].Value, "a baseline") ?? zero;
        WfdbFields.Whole(fields[5], "an initial value");
        Checksum = (short?)WfdbFields.Whole(fields[6], "a checksum", long.MinValue, long.MaxValue);
        WfdbFields.Whole(fields[7], "a block size");
        Description = fields[8];
    }

    public string FileName { get; }

    public WfdbFormat Format { get; }

    /// <summary>The signal's rate, as a multiple of the record's.</summary>
    public int SamplesPerFrame { get; }

    /// <summary>The frames in the file before the signal's first sample.</summary>
    public long Skew { get; }

    public long ByteOffset { get; }

    public bool IsCalibrated { get; }

    /// <summary>The digital steps in a physical unit.</summary>
    public double Gain { get; }

    /// <summary>The digital value of a physical zero.</summary>
    public double Baseline { get; }

    public string Unit { get; }

    /// <summary>The sum of the digital values in 16 bits, which some writers print with a sign and some without.</summary>
    public short? Checksum { get; }

    public string Description { get; }

    private static GroupCollection Parts(Regex pattern, string field, string what)
    {
        Match match = pattern.Match(field);
        if (!match.Success)
        {
            throw WfdbFields.Fault(field, what);
        }

        return match.Groups;
    }

    [GeneratedRegex(@"^(?<format>[0-9]+)(x(?<samples>[0-9]+)|:(?<skew>[0-9]+)|\+(?<offset>[0-9]+)){0,3}$")]
    private static partial Regex StorageField();

    [GeneratedRegex(@"^(?<gain>[^(/]*)(\((?<baseline>[^)]*)\))?(/(?<unit>.*))?$")]
    private static partial Regex ScaleField();
}
