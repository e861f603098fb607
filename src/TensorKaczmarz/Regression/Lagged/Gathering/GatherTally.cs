namespace TensorKaczmarz.Regression;

/// <summary>What one pass over the data met.</summary>
internal sealed class GatherTally
{
    public long Rows { get; set; }

    /// <summary>The input values that were missing or wild, and were guessed.</summary>
    public long Guessed { get; set; }

    /// <summary>Examples that lack a target, or whose window holds too long a gap.</summary>
    public long Incomplete { get; set; }

    /// <summary>Recordings that gave no example.</summary>
    public long UnusedRecordings { get; set; }

    /// <summary>If there was no example: the inputs and targets that had no value in the opening rows.</summary>
    public int[] EmptyColumns { get; set; } = [];

    /// <summary>Rows with a wild value that was used as it is.</summary>
    public RowTally Suspect { get; } = new();

    /// <summary>Rows with a wild input that a robust fit replaced.</summary>
    public RowTally Replaced { get; } = new();

    /// <summary>Examples whose target a robust fit left out.</summary>
    public RowTally Rejected { get; } = new();
}
