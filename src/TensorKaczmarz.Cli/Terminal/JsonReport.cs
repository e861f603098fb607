using System.Text.Json;

namespace TensorKaczmarz.Cli;

/// <summary>The report of a solve as one line of JSON on standard output.</summary>
internal static class JsonReport
{
    public static void Print(SolveResult result)
    {
        using Stream stdout = Console.OpenStandardOutput();
        using var writer = new Utf8JsonWriter(stdout);
        writer.WriteStartObject();
        writer.WriteString("method", result.Method);
        writer.WriteNumber("iterations", result.Iterations);
        writer.WriteBoolean("converged", result.Converged);
        writer.WriteString("stopReason", result.StopReason.ToString());
        writer.WriteNumber("seconds", result.Elapsed.TotalSeconds);
        writer.WriteNumber("ridge", Finite(result.Ridge));
        if (result.Error is double error)
        {
            writer.WriteNumber("error", Finite(error));
        }

        writer.WriteStartArray("notes");
        foreach (string note in result.Notes)
        {
            writer.WriteStringValue(note);
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
        writer.Flush();
        stdout.Write("\n"u8);
    }

    // JSON has no infinity.
    private static double Finite(double value) => Math.Min(value, double.MaxValue);
}
