using System.Globalization;
using System.Text.Json;

namespace TensorKaczmarz.Jobs;

/// <summary>What deblurring did to one input. Of several parts it gives the median.</summary>
internal static class DeblurReport
{
    private const string Unsettled =
        "the result was still changing when the iteration budget was spent. It was written; a larger --strength settles sooner.";

    public static FileReport Of(RestoreResult result, IReadOnlyList<string> notes) =>
        new(Summary(result), notes, JsonFields.ToText(writer => WriteFields(writer, result)))
        {
            Warnings = result.Warnings,
            Shortfall = result.Converged ? null : Unsettled,
        };

    public static bool IsUnchanged(RestoreResult result) => result.Estimate is { Verdict: not BlurVerdict.Blurred };

    private static string Summary(RestoreResult result)
    {
        string parts = result.Parts.Count > 1 ? $"{result.Parts.Count} parts of " : "";
        if (IsUnchanged(result))
        {
            return $"Left {parts}{result.PartShape} unchanged: no blur to undo was found.";
        }

        string noise = NoiseReport.Text(Median(result.Parts, part => part.Noise));
        string strength = NoiseReport.Text(Median(result.Parts, part => part.Strength));
        double iterations = Median(result.Parts, part => part.Iterations);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"Restored {parts}{result.PartShape}: noise {noise}, strength {strength}, {iterations} iterations."
        );
    }

    private static void WriteFields(Utf8JsonWriter writer, RestoreResult result)
    {
        if (result.Estimate is not null)
        {
            writer.WriteString("verdict", JsonNamingPolicy.CamelCase.ConvertName($"{result.Estimate.Verdict}"));
        }

        IReadOnlyList<RestoreReport> parts = result.Parts;
        writer.WriteString("axes", result.Data.Axes);
        writer.WriteNumber("parts", parts.Count);
        writer.WriteMeasure("noise", Median(parts, part => part.Noise));
        writer.WriteMeasure("strength", Median(parts, part => part.Strength));
        writer.WriteNumber("iterations", Median(parts, part => part.Iterations));
        writer.WriteBoolean("converged", parts.All(part => part.Converged));
        writer.WriteStrings("warnings", result.Warnings);
    }

    private static double Median(IReadOnlyList<RestoreReport> parts, Func<RestoreReport, double> value) =>
        parts.Select(value).Order().ElementAt(parts.Count / 2);
}
