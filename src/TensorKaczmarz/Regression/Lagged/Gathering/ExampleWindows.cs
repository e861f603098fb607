using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// The examples that each chunk of a recording completes, one for each of its rows, with the newest first. Values are less the
/// recording's origin, and short gaps in the inputs are guessed.
/// </summary>
internal sealed class ExampleWindows(LagShape shape, Lazy<RowGuess> guess, GatherTally tally)
{
    // Beyond so many missing values in a row, an input is no longer known well enough to learn from.
    private const int LongestGap = 8;
    private const int RowsForOrigin = 256;

    // The rows that are kept from one chunk for the next: a window's, and enough for any guess.
    private readonly int keptRows = shape.Taps + GuessFit.HighestOrder;
    private readonly int[] gapLengths = new int[shape.Inputs];
    private readonly double[] levels = new double[shape.Inputs];
    private readonly double[] scratch = new double[2 * shape.Inputs];
    private double[] inputs = [];
    private double[] targets = [];
    private long rowsSeen;
    private long rowsSinceGap;
    private long newestRow;

    /// <summary>A level near that of each input and target, which keeps a large offset out of the sums.</summary>
    public double[] Origin { get; } = new double[shape.Inputs + shape.Outputs];

    public int Count { get; private set; }

    /// <summary>Whether each example is fit to learn from.</summary>
    public bool[] IsUsed { get; private set; } = [];

    /// <summary>A column for each example. They overlap in memory.</summary>
    public MatrixView Windows => new(inputs, 0, shape.Size, Count, 1, shape.Inputs);

    public ReadOnlySpan<double> WindowOf(int example) => inputs.AsSpan(example * shape.Inputs, shape.Size);

    public ReadOnlySpan<double> TargetsOf(int example) => targets.AsSpan((example + shape.Future) * shape.Outputs, shape.Outputs);

    /// <summary>The place of an example's targets in all the data.</summary>
    public long RowOf(int example) => newestRow - example - shape.Future;

    public void Load(RowChunk chunk)
    {
        Count = chunk.Rows;
        newestRow = chunk.FirstRow + Count - 1;
        IsUsed = new bool[Count];
        MakeRoom(ref inputs, shape.Inputs);
        MakeRoom(ref targets, shape.Outputs);
        if (chunk.StartsRecording)
        {
            StartRecording();
        }

        SetOrigin(chunk);
        for (int row = 0; row < Count; row++)
        {
            Take(chunk.Row(row), Count - 1 - row);
        }
    }

    // The rows that are kept move behind those to come.
    private void MakeRoom(ref double[] values, int width)
    {
        int length = (Count + keptRows) * width;
        if (values.Length < length)
        {
            Array.Resize(ref values, length);
        }

        values.AsSpan(0, keptRows * width).CopyTo(values.AsSpan(Count * width));
    }

    private void StartRecording()
    {
        rowsSeen = 0;
        rowsSinceGap = 0;
        Array.Clear(gapLengths);
        Array.Clear(inputs);
        Array.Fill(Origin, double.NaN);
    }

    // A column's origin is its first median. Until it has one, all its values are missing.
    private void SetOrigin(RowChunk chunk)
    {
        for (int column = 0; column < Origin.Length; column++)
        {
            if (double.IsNaN(Origin[column]))
            {
                double[] sample = chunk.SortedSample(column, RowsForOrigin);
                sample = sample is [] ? chunk.SortedSample(column, int.MaxValue) : sample;
                Origin[column] = sample is [] ? double.NaN : sample[sample.Length / 2];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Take(ReadOnlySpan<double> row, int example)
    {
        for (int output = 0; output < shape.Outputs; output++)
        {
            targets[(example * shape.Outputs) + output] = row[shape.Inputs + output] - Origin[shape.Inputs + output];
        }

        bool isKnown = TakeInputs(row, example);
        rowsSeen++;
        rowsSinceGap = isKnown ? rowsSinceGap + 1 : 0;
        if (rowsSeen < shape.Taps)
        {
            return;
        }

        bool isUsed = rowsSinceGap >= shape.Taps;
        foreach (double target in TargetsOf(example))
        {
            isUsed &= double.IsFinite(target);
        }

        IsUsed[example] = isUsed;
        tally.Incomplete += isUsed ? 0 : 1;
    }

    // Returns whether they are known well enough.
    [MethodImpl(Simd.Hot)]
    private bool TakeInputs(ReadOnlySpan<double> row, int example)
    {
        Span<double> own = inputs.AsSpan(example * shape.Inputs, shape.Inputs);
        int longestGap = 0;
        for (int input = 0; input < own.Length; input++)
        {
            own[input] = row[input] - Origin[input];
            gapLengths[input] = double.IsFinite(own[input]) ? 0 : Math.Min(gapLengths[input], LongestGap) + 1;
            longestGap = Math.Max(longestGap, gapLengths[input]);
            tally.Guessed += gapLengths[input] is > 0 and <= LongestGap ? 1 : 0;
        }

        if (longestGap > 0)
        {
            ReadOnlySpan<double> before = inputs.AsSpan((example + 1) * shape.Inputs, guess.Value.Order * shape.Inputs);
            guess.Value.Fill(own, before, levels, scratch);
        }

        return longestGap <= LongestGap;
    }
}
