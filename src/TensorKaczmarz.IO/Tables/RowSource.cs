namespace TensorKaczmarz.IO;

/// <summary>One pass over the rows of a table. Every format can give one, and every format's writer takes one.</summary>
internal abstract class RowSource : IDisposable
{
    private double labelledNumber = double.NaN;
    private string label = "";

    public abstract IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Rows a second, if the table has a rate in place of a column of times.</summary>
    public virtual double? Rate => null;

    /// <summary>The clock time of the first row, if the table has a rate and says when it began.</summary>
    public virtual DateTime? Start => null;

    /// <summary>The share of the table that has been read, from 0 to 1.</summary>
    public virtual double Progress => 0;

    /// <summary>Sentences for the user on what of the table these rows leave out.</summary>
    public virtual IReadOnlyList<string> Notes => [];

    public abstract bool MoveNext();

    /// <summary>A cell of a column that <see cref="TableColumn.HoldsNumbers"/>; NaN if it is missing.</summary>
    public abstract double Number(int column);

    /// <summary>A cell of any column, as its <see cref="TableColumn.Type"/>; null if it is missing.</summary>
    public virtual object? Value(int column) => Boxed(Number(column));

    /// <summary>A cell of any column as the name of a group. No string is made while it stays the same.</summary>
    public virtual ReadOnlySpan<char> Label(int column)
    {
        double number = Number(column);
        if (!number.Equals(labelledNumber))
        {
            labelledNumber = number;
            label = CellText.LabelOf(number);
        }

        return label;
    }

    public abstract void Dispose();

    protected static object? Boxed(double number) => double.IsNaN(number) ? null : number;
}
