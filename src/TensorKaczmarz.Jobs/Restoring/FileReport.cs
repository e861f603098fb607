namespace TensorKaczmarz.Jobs;

/// <summary>What a <see cref="RestoreJob"/> has to say of one input, as plain data.</summary>
/// <param name="Summary">The result in words, on one line or several.</param>
/// <param name="Notes">What was guessed, clipped or left out.</param>
/// <param name="Fields">The result as the text of a JSON object, with the fields that <c>tkz --json</c> prints.</param>
public sealed record FileReport(string Summary, IReadOnlyList<string> Notes, string Fields)
{
    /// <summary>What may make the result wrong, such as a PSF that is off centre.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why the result, which was written, fell short of what was asked; null if it did not.</summary>
    public string? Shortfall { get; init; }
}
