using System.Text.Json;

namespace TensorKaczmarz.Cli;

/// <summary>What a restoring command has to say of one input.</summary>
/// <param name="Summary">The result in words.</param>
/// <param name="Notes">What was guessed, clipped or left out.</param>
/// <param name="WriteFields">The result as JSON.</param>
internal sealed record FileReport(string Summary, IReadOnlyList<string> Notes, Action<Utf8JsonWriter> WriteFields)
{
    /// <summary>Why the result, which was written, fell short of what was asked; null if it did not.</summary>
    public string? Shortfall { get; init; }

    public int Code => Shortfall is null ? ExitCode.Done : ExitCode.StoppedShort;
}
