using System.Text.Json;

namespace TensorKaczmarz.Cli;

/// <summary>A command's report as one line of JSON on standard output.</summary>
internal static class JsonReport
{
    /// <summary>Prints an object with the given fields, and then the notes.</summary>
    public static void Print(IEnumerable<string> notes, Action<Utf8JsonWriter> writeFields)
    {
        using Stream stdout = Console.OpenStandardOutput();
        using var writer = new Utf8JsonWriter(stdout);
        writer.WriteStartObject();
        writeFields(writer);
        writer.WriteStrings("notes", notes);
        writer.WriteEndObject();
        writer.Flush();
        stdout.Write("\n"u8);
    }

    /// <summary>The fields that say how a solve ended.</summary>
    public static void WriteSolve(this Utf8JsonWriter writer, SolveResult result)
    {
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

        if (result.Method == new RobustSolver().Name)
        {
            writer.WriteArray("leftOut", result.LeftOut, writer.WriteNumberValue);
        }
    }

    // JSON has no infinity.
    private static double Finite(double value) => Math.Min(value, double.MaxValue);
}
