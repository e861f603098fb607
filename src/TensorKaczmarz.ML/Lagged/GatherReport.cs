using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>Some rows, of which the first few have names such as "12" or "12 of day2.csv".</summary>
internal sealed record NamedRows(long Count, string[] First)
{
    private const int MostNamed = 10;

    public static NamedRows Read(PayloadReader reader)
    {
        var rows = new NamedRows(reader.ReadLong(), reader.ReadList(reader.ReadText));
        PayloadReader.Require(rows.Count >= rows.First.Length, "a count of rows");
        return rows;
    }

    public void Write(PayloadWriter writer)
    {
        writer.Write(Count);
        writer.WriteList(First, writer.WriteText);
    }

    public NamedRows Merge(NamedRows other) => new(Count + other.Count, [.. First.Concat(other.First).Take(MostNamed)]);

    public override string ToString()
    {
        string more = Count > First.Length ? $" and {Count - First.Length} more" : "";
        return $"{(Count == 1 ? "row" : "rows")} {string.Join(", ", First)}{more}";
    }
}

/// <summary>What the passes over a lagged filter's data met, as in <see cref="GatherTally"/>, and how that is told.</summary>
internal sealed record GatherReport(
    long Rows,
    long Guessed,
    long Incomplete,
    long UnusedRecordings,
    NamedRows Suspect,
    NamedRows Replaced,
    NamedRows Rejected
)
{
    /// <param name="tally">The counts.</param>
    /// <param name="isRobust">A robust fit keeps a wild value only if it has found it real.</param>
    /// <param name="nameOf">Names a row by its place in all the data.</param>
    public static GatherReport Of(GatherTally tally, bool isRobust, Func<long, string> nameOf)
    {
        NamedRows Named(RowTally rows) => new(rows.Count, [.. rows.First.Select(nameOf)]);
        NamedRows suspect = Named(isRobust ? new RowTally() : tally.Suspect);
        NamedRows replaced = Named(tally.Replaced);
        NamedRows rejected = Named(tally.Rejected);
        return new GatherReport(tally.Rows, tally.Guessed, tally.Incomplete, tally.UnusedRecordings, suspect, replaced, rejected);
    }

    public static GatherReport Read(PayloadReader reader)
    {
        long[] counts = [reader.ReadLong(), reader.ReadLong(), reader.ReadLong(), reader.ReadLong()];
        PayloadReader.Require(counts.Min() >= 0, "a count of rows");
        NamedRows suspect = NamedRows.Read(reader);
        NamedRows replaced = NamedRows.Read(reader);
        NamedRows rejected = NamedRows.Read(reader);
        return new GatherReport(counts[0], counts[1], counts[2], counts[3], suspect, replaced, rejected);
    }

    public void Write(PayloadWriter writer)
    {
        writer.Write(Rows);
        writer.Write(Guessed);
        writer.Write(Incomplete);
        writer.Write(UnusedRecordings);
        Suspect.Write(writer);
        Replaced.Write(writer);
        Rejected.Write(writer);
    }

    public GatherReport Merge(GatherReport other) =>
        new(
            Rows + other.Rows,
            Guessed + other.Guessed,
            Incomplete + other.Incomplete,
            UnusedRecordings + other.UnusedRecordings,
            Suspect.Merge(other.Suspect),
            Replaced.Merge(other.Replaced),
            Rejected.Merge(other.Rejected)
        );

    public IEnumerable<string> Warnings(LagShape shape)
    {
        if (Suspect.Count > 0)
        {
            yield return $"There are values far outside the rest of their column in {Suspect}, counting the data from 1. "
                + "If those are faults they spoil the fit, and --robust (the option Robust) leaves them out.";
        }

        if (Incomplete > 0)
        {
            yield return $"Left out {Incomplete} of {Rows} rows, which lack a target or lie near a long gap in the inputs.";
        }

        if (UnusedRecordings > 0)
        {
            yield return $"Left out {UnusedRecordings} of the recordings, which have no {shape.Taps} usable rows on end.";
        }
    }

    public IEnumerable<string> Notes()
    {
        if (Replaced.Count > 0)
        {
            yield return $"Replaced the wild inputs in {Replaced}, counting the data from 1.";
        }

        if (Rejected.Count > 0)
        {
            yield return $"Left out {Rejected}, counting the data from 1, where a target lies far from what the inputs predict.";
        }

        if (Guessed > 0)
        {
            yield return $"Guessed {Guessed} missing input values from the other inputs and the rows before.";
        }
    }
}
