using System.Text.Json;

namespace TensorKaczmarz.Jobs;

/// <summary>What filling did to one input.</summary>
/// <param name="Filled">The gaps that got a value.</param>
/// <param name="Left">Those that did not.</param>
/// <param name="Outliers">The values that were replaced; null if none were sought.</param>
/// <param name="Method">In words.</param>
internal sealed record GapReport(long Filled, long Left, long? Outliers, string Method)
{
    private const int MostListed = 16;

    /// <summary>The RMS error on hidden known values, for an array.</summary>
    public double? Error { get; init; }

    /// <summary>The level of a picture's white, on the scale of the errors. It is 1 for other data.</summary>
    public double White { get; init; } = 1;

    /// <summary>The RMS error in each channel of a recording. It is NaN where it is not known.</summary>
    public IReadOnlyList<(string? Name, double Error)> Channels { get; init; } = [];

    public string Describe(string input)
    {
        string left = Left > 0 ? $", left {Left}" : "";
        string replaced = Outliers is long count ? $", and replaced {Counted(count, "outlier")}" : "";
        string done = $"Filled {Counted(Filled, "gap")} in {input}{left}{replaced}.";
        if (Filled + (Outliers ?? 0) == 0)
        {
            return done;
        }

        string scale = White == 1 ? "" : $", where white is {NoiseReport.Text(White)}";
        string? errors = DescribeErrors();
        string[] error = errors is null ? [] : [$"RMS error on known values that were hidden: {errors}{scale}."];
        return string.Join(Environment.NewLine, [done, $"Method: {Method}.", .. error]);
    }

    public void WriteFields(Utf8JsonWriter writer)
    {
        writer.WriteNumber("filled", Filled);
        writer.WriteNumber("left", Left);
        writer.WriteNumber("outliers", Outliers ?? 0);
        writer.WriteString("method", Method);
        writer.WriteMeasure("heldBackError", Error ?? double.NaN);
        writer.WriteObjects("channels", Channels, channel =>
        {
            writer.WriteString("name", channel.Name);
            writer.WriteMeasure("heldBackError", channel.Error);
        });
    }

    private static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private string? DescribeErrors()
    {
        (string Name, double Error)[] known =
        [
            .. Channels.Select((one, i) => (one.Name ?? $"channel {i + 1}", one.Error)).Where(one => double.IsFinite(one.Error)),
        ];
        return known.Length switch
        {
            0 => Error is double error ? NoiseReport.Text(error) : null,
            > MostListed => $"{NoiseReport.Text(known.Min(one => one.Error))} to {NoiseReport.Text(known.Max(one => one.Error))}",
            _ => string.Join(", ", known.Select(one => $"{NoiseReport.Text(one.Error)} in {one.Name}")),
        };
    }
}
