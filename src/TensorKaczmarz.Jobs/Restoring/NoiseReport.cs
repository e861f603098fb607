using System.Globalization;
using System.Text.Json;

namespace TensorKaczmarz.Jobs;

/// <summary>The noise of one part of an input: an item of an array, or a table's channels of one rate.</summary>
/// <param name="Model">Null if the data showed none.</param>
/// <param name="Channels">Their names, if they have any.</param>
/// <param name="Rate">Samples a second, if a table has a rate.</param>
internal sealed record NoiseReport(NoiseModel? Model, IReadOnlyList<string> Channels, double? Rate = null)
{
    private const int MostListed = 16;

    public static void WriteAll(Utf8JsonWriter writer, IEnumerable<NoiseReport> parts) =>
        writer.WriteObjects("noise", parts, part => part.WriteFields(writer));

    /// <summary>The part of the median level stands for all.</summary>
    public static string DescribeTypical(IReadOnlyList<NoiseReport> parts)
    {
        if (parts.Count == 1)
        {
            return parts[0].Describe("Noise");
        }

        NoiseReport[] ordered = [.. parts.OrderBy(part => part.MeanLevel)];
        string range = $"{Text(ordered[0].MeanLevel)} to {Text(ordered[^1].MeanLevel)}";
        return ordered[parts.Count / 2].Describe($"Noise in {parts.Count} parts runs from {range}. The median part's");
    }

    private double MeanLevel => Model?.Levels.Average() ?? 0;

    /// <summary>A line on the levels, and one each on the spectrum and the growth if there is any.</summary>
    public string Describe(string title)
    {
        if (Model is null)
        {
            return $"{title}: none.";
        }

        List<string> lines = [$"{title}: {Levels(Model.Levels)}{(Model.Spectrum.Count == 0 ? "; white" : "")}."];
        if (Model.Spectrum.Count > 0)
        {
            string octaves = string.Join(", ", Model.Spectrum.Select(Text));
            lines.Add($"It is correlated: {octaves} times as strong as white noise, by octave from fine to coarse.");
        }

        if (Model.Growth.Count > 1)
        {
            (double Brightness, double Factor) darkest = Model.Growth[0];
            (double Brightness, double Factor) brightest = Model.Growth[^1];
            lines.Add(
                $"It varies with brightness: {Text(darkest.Factor)} times that level at {Text(darkest.Brightness)}, "
                    + $"and {Text(brightest.Factor)} times at {Text(brightest.Brightness)}."
            );
        }

        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>Three digits, without an exponent for the counts of a camera or a scanner.</summary>
    public static string Text(double value) =>
        value.ToString(Math.Abs(value) is >= 999.5 and < 1e9 ? "F0" : "G3", CultureInfo.InvariantCulture);

    private string Levels(IReadOnlyList<double> levels)
    {
        if (levels.Count > MostListed)
        {
            return $"{Text(levels.Min())} to {Text(levels.Max())} in {levels.Count} channels";
        }

        bool areNamed = Channels.Count == levels.Count;
        return string.Join(", ", levels.Select((level, i) => areNamed ? $"{Text(level)} in {Channels[i]}" : Text(level)));
    }

    private void WriteFields(Utf8JsonWriter writer)
    {
        if (Channels.Count > 0)
        {
            writer.WriteStrings("channels", Channels);
        }

        if (Rate is double rate)
        {
            writer.WriteMeasure("rate", rate);
        }

        writer.WriteNumbers("levels", Model?.Levels ?? []);
        writer.WriteNumbers("spectrum", Model?.Spectrum ?? []);
        writer.WriteObjects("growth", Model?.Growth ?? [], point =>
        {
            writer.WriteMeasure("brightness", point.Brightness);
            writer.WriteMeasure("factor", point.Factor);
        });
    }
}
