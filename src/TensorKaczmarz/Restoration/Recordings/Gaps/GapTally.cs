namespace TensorKaczmarz.Restoration;

/// <summary>Counts the cells of a recording that were left or ignored, and puts that in words. One thread adds to it.</summary>
internal sealed class GapTally(int channels)
{
    private const int MostNamed = 8;

    private readonly long[] left = new long[channels];
    private readonly long[] ignored = new long[channels];

    public long Rows { get; private set; }

    public void Add(ReadOnlySpan<CellFate> row)
    {
        for (int channel = 0; channel < row.Length; channel++)
        {
            left[channel] += row[channel] == CellFate.Left ? 1 : 0;
            ignored[channel] += row[channel] == CellFate.Ignored ? 1 : 0;
        }

        Rows++;
    }

    public IEnumerable<string> Describe(IReadOnlyList<string> names)
    {
        string Named(Func<int, bool> chosen)
        {
            string[] all = [.. names.Where((_, channel) => chosen(channel))];
            return string.Join(", ", all.Take(MostNamed)) + (all.Length > MostNamed ? $" and {all.Length - MostNamed} more" : "");
        }

        if (Rows > 0 && left.Contains(Rows))
        {
            yield return $"These channels have no data, so they stay missing: {Named(channel => left[channel] == Rows)}.";
        }

        if (left.Where(count => count < Rows).Sum() is > 0 and long deep)
        {
            yield return $"Left {deep} values missing, deep in stretches where every channel is missing and nothing "
                + "supports a prediction.";
        }

        if (ignored.Sum() > 0)
        {
            yield return $"Kept {ignored.Sum()} values that lie far out, in {Named(channel => ignored[channel] > 0)}, but did "
                + "not fill from them. If they are faults, give --missing or --outliers (the options Missing and Outliers).";
        }
    }
}
