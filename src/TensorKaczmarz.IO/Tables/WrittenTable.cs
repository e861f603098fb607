namespace TensorKaczmarz.IO;

/// <summary>What <see cref="TableFile.WriteWithColumns"/> wrote.</summary>
public sealed class WrittenTable
{
    internal WrittenTable(long rows, long emptyRows, IReadOnlyList<string> notes)
    {
        Rows = rows;
        EmptyRows = emptyRows;
        Notes = notes;
    }

    /// <summary>The rows that were written.</summary>
    public long Rows { get; }

    /// <summary>Those of them in which an added value was NaN.</summary>
    public long EmptyRows { get; }

    /// <summary>Sentences for the user on whatever the output could not keep.</summary>
    public IReadOnlyList<string> Notes { get; }
}
