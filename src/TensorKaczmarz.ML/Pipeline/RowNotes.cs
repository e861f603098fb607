namespace TensorKaczmarz.ML;

/// <summary>Counts what was said of single rows, in bounded memory. It is safe to share between threads.</summary>
internal sealed class RowNotes
{
    private const int MostKept = 8;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, long> counts = [];
    private long others;

    public void Add(IReadOnlyList<string> notes)
    {
        lock (gate)
        {
            foreach (string note in notes)
            {
                if (counts.Count < MostKept || counts.ContainsKey(note))
                {
                    counts[note] = counts.GetValueOrDefault(note) + 1;
                }
                else
                {
                    others++;
                }
            }
        }
    }

    public List<string> Describe()
    {
        lock (gate)
        {
            List<string> notes = [.. counts.Select(entry => $"{entry.Key} Rows of which that holds so far: {entry.Value}.")];
            return others == 0 ? notes : [.. notes, $"Further notes on single rows so far: {others}."];
        }
    }
}
