using System.Collections;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.Restoration;

/// <summary>The flaws of a signal, an image or a volume, line by line.</summary>
internal sealed class FlawMap
{
    private readonly DataLines data;
    private readonly List<Flaw>?[] lines;
    private readonly long[] counts = new long[Enum.GetValues<FlawKind>().Length];
    private BitArray? unknowable;

    public FlawMap(DataLines data)
    {
        this.data = data;
        lines = new List<Flaw>?[data.Count];
    }

    public bool IsEmpty => counts.Sum() == 0;

    public long CountOf(FlawKind kind) => counts[(int)kind];

    /// <summary>Whether a point is a gap or a limit in some channel, where no result can be held to much.</summary>
    public bool IsUnknowable(int point) => unknowable?[point] ?? false;

    public void Add(Flaw flaw)
    {
        if (flaw.IsLimit || flaw.Kind == FlawKind.Gap)
        {
            unknowable ??= new BitArray(data.Points);
            unknowable[flaw.Point] = true;
        }

        int line = flaw.Point / data.Width;
        lines[line] ??= [];
        lines[line]!.Add(flaw);
        counts[(int)flaw.Kind]++;
    }

    public ReadOnlySpan<Flaw> On(int line) => CollectionsMarshal.AsSpan(lines[line]);

    /// <summary>Overwrites the caller's value at each flaw for which there is a new one.</summary>
    public void Write(Func<Flaw, double?> valueFor)
    {
        for (int line = 0; line < lines.Length; line++)
        {
            foreach (Flaw flaw in On(line))
            {
                if (valueFor(flaw) is double value)
                {
                    data[flaw.Point, flaw.Channel] = value;
                }
            }
        }
    }
}
