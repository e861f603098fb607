namespace TensorKaczmarz.Regression;

/// <summary>Counts some rows, and keeps the first few to name them.</summary>
internal sealed class RowTally
{
    private const int MostNamed = 10;

    private long last = -1;

    public long Count { get; private set; }

    /// <summary>Their places in all the data, from 0.</summary>
    public List<long> First { get; } = [];

    /// <summary>Rows come in rising order. One that comes again is counted once.</summary>
    public void Add(long row)
    {
        if (row == last)
        {
            return;
        }

        last = row;
        Count++;
        if (First.Count < MostNamed)
        {
            First.Add(row);
        }
    }
}
