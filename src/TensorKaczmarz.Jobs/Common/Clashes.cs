using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

internal static class Clashes
{
    /// <summary>Refuses an output that would replace a file of another kind which the same command names.</summary>
    public static void RequireDifferent(string? output, params string?[] others)
    {
        if (output is null)
        {
            return;
        }

        foreach (string other in others.OfType<string>())
        {
            if (OutputFile.WouldReplace(output, other))
            {
                string clash = output == other ? "is named twice, and" : $"is the same file as {other}, which";
                throw new ArgumentException($"{output} {clash} would be overwritten. Give the output another name.");
            }
        }
    }
}
