using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz;

/// <summary>
/// Runs a fitted filter on rows as they arrive, and allocates nothing. Each input row gives one output row, <see cref="Delay"/>
/// rows later. The output is NaN for a row that lacks an input. One thread uses it at a time.
/// </summary>
public sealed class LiveFilter
{
    // A recording whose mean lies further than this many deviations from the usual level has a level of its own.
    private const double OwnLevelDeviations = 3;

    private readonly RowFilter filter;
    private readonly RowHistory history;
    private readonly double[] levels;
    private readonly double[] scratch;

    // Whether each of the rows that are held back had all its inputs, by its place in the recording.
    private readonly bool[] wasWhole;

    // Within the recording: the rows that were given, those that the history has taken, and those that have come out.
    private long given;
    private long taken;
    private long written;

    internal LiveFilter(RowFilter filter)
    {
        this.filter = filter;
        history = new RowHistory(Inputs, Math.Max(filter.Shape.Taps, filter.Forward.Order + 1));
        levels = new double[Inputs];
        scratch = new double[2 * Inputs];
        wasWhole = new bool[Delay + 1];
        Baseline = new RunningBaseline(filter.Centres, filter.Forward.Deviations);
    }

    /// <summary>The values in a row that goes in.</summary>
    public int Inputs => filter.Shape.Inputs;

    /// <summary>The values in a row that comes out.</summary>
    public int Outputs => filter.Shape.Outputs;

    /// <summary>The later rows that an output waits for. With none the filter is causal.</summary>
    public int Delay => filter.Shape.Future;

    internal RunningBaseline Baseline { get; }

    /// <summary>The inputs of the latest output, less their centres.</summary>
    internal ReadOnlySpan<double> Window => history.Window[..filter.Shape.Size];

    /// <summary>Takes one row or a block of them, and returns how many output rows it wrote.</summary>
    /// <param name="rows">Whole rows, one after the other.</param>
    /// <param name="outputs">Takes the rows that are ready. Room for as many rows as go in is enough.</param>
    /// <exception cref="ArgumentException">A row is not whole, or there is too little room. Nothing was taken.</exception>
    public int Push(ReadOnlySpan<double> rows, Span<double> outputs)
    {
        if (rows.Length % Inputs != 0)
        {
            throw new ArgumentException($"A row has {Inputs} values, but {rows.Length} were given.", nameof(rows));
        }

        long held = given - written;
        RequireRoom(outputs, held + (rows.Length / Inputs) - Delay);
        if (rows.Overlaps(outputs) && (Outputs > Inputs || !Unsafe.AreSame(in rows[0], in outputs[0])))
        {
            throw new ArgumentException("The outputs would overwrite rows that are still to be read.", nameof(outputs));
        }

        int ready = 0;
        for (int start = 0; start < rows.Length; start += Inputs)
        {
            ready += TryStep(rows.Slice(start, Inputs), outputs[(ready * Outputs)..]) ? 1 : 0;
        }

        return ready;
    }

    /// <summary>Ends the recording, and returns how many last rows it wrote. The next row starts a new recording.</summary>
    /// <param name="outputs">Room for <see cref="Delay"/> rows is enough.</param>
    /// <exception cref="ArgumentException">There is too little room. Nothing has changed.</exception>
    public int Flush(Span<double> outputs)
    {
        RequireRoom(outputs, given - written);
        int ready = 0;
        while (TryDrain(outputs[(ready * Outputs)..]))
        {
            ready++;
        }

        return ready;
    }

    /// <summary>Takes one row, and tells whether that gave an output.</summary>
    [MethodImpl(Simd.Hot)]
    internal bool TryStep(ReadOnlySpan<double> row, Span<double> output)
    {
        Baseline.Add(row);
        Span<double> newest = history.Advance();
        bool isWhole = true;
        for (int input = 0; input < newest.Length; input++)
        {
            newest[input] = row[input] - filter.Centres[input];
            isWhole &= double.IsFinite(newest[input]);
        }

        wasWhole[given % wasWhole.Length] = isWhole;
        given++;
        if (taken == 0)
        {
            BeginHistory();
        }
        else if (!isWhole)
        {
            GuessNewest();
        }

        return TryWrite(output);
    }

    /// <summary>Writes the next of the last rows. Once there is none, it starts a new recording and returns false.</summary>
    internal bool TryDrain(Span<double> output)
    {
        if (written == given)
        {
            given = 0;
            taken = 0;
            written = 0;
            Baseline.Clear();
            return false;
        }

        do
        {
            history.Advance().Fill(double.NaN);
            GuessNewest();
        } while (!TryWrite(output));

        return true;
    }

    private void RequireRoom(Span<double> outputs, long rows)
    {
        if (outputs.Length < rows * Outputs)
        {
            throw new ArgumentException(
                $"{rows} rows of {Outputs} outputs are ready, but there is room for {outputs.Length} values.",
                nameof(outputs)
            );
        }
    }

    private void BeginHistory()
    {
        SetLevels();
        Span<double> first = history.Rows(0);
        for (int input = 0; input < first.Length; input++)
        {
            first[input] = double.IsFinite(first[input]) ? first[input] : levels[input];
        }

        history.RepeatNewest();
    }

    private void GuessNewest()
    {
        SetLevels();
        filter.Forward.Fill(history.Rows(0), history.Rows(1, filter.Forward.Order), levels, scratch);
    }

    private void GuessBeforeFirst()
    {
        SetLevels();
        int order = filter.Backward.Order;
        for (int age = Delay + 1; age < filter.Shape.Taps; age++)
        {
            history.Rows(age).Fill(double.NaN);
            filter.Backward.Fill(history.Rows(age), history.Rows(age - order, order), levels, scratch);
        }
    }

    private void SetLevels()
    {
        for (int input = 0; input < levels.Length; input++)
        {
            double offset = Baseline.Offsets[input];
            bool isOwn = filter.NeedsBaseline || Math.Abs(offset) > OwnLevelDeviations * filter.Forward.Deviations[input];
            levels[input] = isOwn ? offset : 0;
        }
    }

    // Counts the newest row of the history, and writes the output that it completes.
    [MethodImpl(Simd.Hot)]
    private bool TryWrite(Span<double> output)
    {
        taken++;
        if (taken <= Delay)
        {
            return false;
        }

        if (written == 0)
        {
            GuessBeforeFirst();
        }

        bool isWhole = wasWhole[written % wasWhole.Length];
        written++;
        for (int index = 0; index < Outputs; index++)
        {
            output[index] = isWhole ? Predict(index) : double.NaN;
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private double Predict(int output)
    {
        int size = filter.Shape.Size;
        double sum = Entrywise.Dot(filter.Weights.AsSpan(output * size, size), history.Window);
        if (filter.NeedsBaseline)
        {
            sum += Entrywise.Dot(filter.BaselineGains.AsSpan(output * Inputs, Inputs), Baseline.Offsets);
        }

        return filter.Intercepts[output] + sum;
    }
}
