namespace TensorKaczmarz;

/// <summary>A restored array, and how it was restored.</summary>
public sealed class RestoreResult
{
    internal RestoreResult(NamedArray data, GridShape partShape, RestoreReport[] parts, IReadOnlyList<string> notes)
    {
        Data = data;
        PartShape = partShape;
        Parts = parts;
        Notes = notes;
    }

    /// <summary>The restored values, under the axes that they were taken to have.</summary>
    public NamedArray Data { get; }

    /// <summary>The lengths and the channels of each part that was restored alone, in the order of the PSF's axes.</summary>
    public GridShape PartShape { get; }

    /// <summary>A report for each part, such as each page or each time point.</summary>
    public IReadOnlyList<RestoreReport> Parts { get; }

    /// <summary>Whether every part had stopped changing within the budget.</summary>
    public bool Converged => Parts.All(part => part.Converged);

    /// <summary>What was guessed, replaced or left out, in sentences for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What was done as asked but is probably not meant, such as the shift by a PSF that is off centre.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The blur that was found, under <see cref="Psf.Auto"/>. If none was, the values are unchanged.</summary>
    public PsfEstimate? Estimate { get; private init; }

    internal RestoreResult After(PsfEstimate estimate) =>
        new(Data, PartShape, [.. Parts], [estimate.Note, .. Notes]) { Warnings = Warnings, Estimate = estimate };
}
