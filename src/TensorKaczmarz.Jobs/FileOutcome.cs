namespace TensorKaczmarz.Jobs;

/// <summary>What became of one input of a batch: it was restored, refused, or skipped as finished.</summary>
public sealed class FileOutcome
{
    internal FileOutcome(Batch batch, int index, FileReport? report, string? error)
    {
        Batch = batch;
        Index = index;
        Report = report;
        Error = error;
    }

    /// <summary>All the inputs, with their outputs.</summary>
    public Batch Batch { get; }

    /// <summary>This one's place among the batch's items.</summary>
    public int Index { get; }

    /// <summary>Null unless it was restored.</summary>
    public FileReport? Report { get; }

    /// <summary>Why it was refused; null if it was not.</summary>
    public string? Error { get; }

    /// <summary>The input, and what became of it.</summary>
    public override string ToString() => $"{Batch.Items[Index].Input}: {Report?.Summary ?? Error ?? "Skipped."}";
}
