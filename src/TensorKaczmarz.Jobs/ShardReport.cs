namespace TensorKaczmarz.Jobs;

/// <summary>A file of a fit has been read.</summary>
public sealed class ShardReport
{
    internal ShardReport(string path, int done, int count, IReadOnlyList<string> notes)
    {
        Path = path;
        Done = done;
        Count = count;
        Notes = notes;
    }

    /// <summary>The file.</summary>
    public string Path { get; }

    /// <summary>The files that have been read so far, with this one.</summary>
    public int Done { get; }

    /// <summary>The files in all.</summary>
    public int Count { get; }

    /// <summary>What had to be guessed in reading it.</summary>
    public IReadOnlyList<string> Notes { get; }
}
