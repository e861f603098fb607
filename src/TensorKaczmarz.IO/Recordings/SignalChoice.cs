namespace TensorKaczmarz.IO;

/// <summary>The signals that one pass over a recording reads.</summary>
/// <param name="Signals">Their places among the recording's signals.</param>
/// <param name="Columns">One for each of them.</param>
/// <param name="Rate">The rate that they share.</param>
/// <param name="RowCount">The samples in each.</param>
/// <param name="Start">When the recording began, if it says.</param>
internal sealed record SignalChoice(int[] Signals, TableColumn[] Columns, double Rate, long RowCount, DateTime? Start)
{
    /// <summary>What of the recording the choice leaves out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}
