using System.Runtime.CompilerServices;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz;

/// <summary>
/// An adaptive noise canceller. From each primary channel it subtracts what a filter of the reference channels predicts of it,
/// and it learns that filter as the rows arrive. It allocates nothing. One thread uses it at a time.
/// </summary>
public sealed class NoiseCanceller
{
    // How many rows for each weight the start counts as: zero weights, or a fitted filter's.
    private const double TrustInZero = 0.1;
    private const double TrustInFit = 1;

    // A larger value counts as missing, since sums of such values would overflow.
    private const double LargestValue = 1e250;

    private readonly CancellerSetup setup;
    private readonly ReferenceWindow window;
    private readonly AdaptiveWeights filter;
    private readonly ChangeTrial? trial;
    private readonly SeenRange[] ranges;
    private readonly double[] errors;

    // The rows that wait for their later references, by their place in the recording.
    private readonly double[][] waiting;

    // Within the recording: the rows that were given, and those that have come out.
    private long given;
    private long written;

    /// <summary>Starts from zero weights.</summary>
    /// <param name="references">The channels that pick up the noise but not the signal.</param>
    /// <param name="primaries">The channels to clean.</param>
    /// <param name="past">The earlier rows of the references that the filter uses.</param>
    /// <param name="future">The later rows that it uses, and so its delay.</param>
    /// <param name="forgetting">See <see cref="Forgetting"/>. Null remembers 50 rows for each weight, and at least 1,000.</param>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public NoiseCanceller(int references, int primaries, int past, int future = 0, double? forgetting = null)
        : this(CancellerSetup.Of(new LagShape(references, primaries, past, future), forgetting, start: null)) { }

    internal NoiseCanceller(CancellerSetup setup)
    {
        this.setup = setup;
        window = new ReferenceWindow(setup.Shape, setup.Start);
        filter = new AdaptiveWeights(setup.Shape, window.Spread);
        trial = Forgetting < 1 ? new ChangeTrial(filter, setup.Shape, window.Spread, Forgetting) : null;
        ranges = new SeenRange[Primaries];
        errors = new double[Primaries];
        waiting = [.. Enumerable.Range(0, Delay + 1).Select(_ => new double[Width])];
        StartRecording();
    }

    /// <summary>The values that a row starts with.</summary>
    public int References => setup.Shape.Inputs;

    /// <summary>The values that follow those, and that come out cleaned.</summary>
    public int Primaries => setup.Shape.Outputs;

    /// <summary>The later rows that an output waits for.</summary>
    public int Delay => setup.Shape.Future;

    /// <summary>
    /// The factor by which each row multiplies the weight of those before. With 1 it forgets nothing, even after a sudden change.
    /// </summary>
    public double Forgetting => setup.Forgetting;

    /// <summary>
    /// A copy of the current weights, as references × primaries × taps. Tap k multiplies the row at t + <see cref="Delay"/> − k.
    /// </summary>
    public Tensor3 Coefficients =>
        Tensor3.Create(References, Primaries, setup.Shape.Taps, (i, k, tap) => filter.WeightsOf(k)[(tap * References) + i]);

    private int Width => References + Primaries;

    /// <summary>
    /// Takes one row or a block of them, and returns how many cleaned rows it wrote. Each is cleaned by weights that have not
    /// seen it. A value is NaN only if its primary, or a reference of its own row, is missing.
    /// </summary>
    /// <param name="rows">Whole rows, one after the other: each has the references, and then the primaries.</param>
    /// <param name="outputs">Takes the rows that are ready. Room for as many rows as go in is enough.</param>
    /// <exception cref="ArgumentException">A row is not whole, or there is too little room. Nothing was taken.</exception>
    public int Push(ReadOnlySpan<double> rows, Span<double> outputs)
    {
        if (rows.Length % Width != 0)
        {
            throw new ArgumentException(
                $"A row has {Width} values, with the references first, but {rows.Length} were given.",
                nameof(rows)
            );
        }

        RequireRoom(outputs, given - written + (rows.Length / Width) - Delay);
        if (rows.Overlaps(outputs) && !Unsafe.AreSame(in rows[0], in outputs[0]))
        {
            throw new ArgumentException("The outputs would overwrite rows that are still to be read.", nameof(outputs));
        }

        int ready = 0;
        for (int start = 0; start < rows.Length; start += Width)
        {
            ready += TryStep(rows.Slice(start, Width), outputs[(ready * Primaries)..]) ? 1 : 0;
        }

        return ready;
    }

    /// <summary>
    /// Ends the recording, and returns how many last rows it wrote. The next row starts a new one, from the first weights again.
    /// </summary>
    /// <param name="outputs">Room for <see cref="Delay"/> rows is enough.</param>
    /// <exception cref="ArgumentException">There is too little room. Nothing has changed.</exception>
    public int Flush(Span<double> outputs)
    {
        RequireRoom(outputs, given - written);
        int ready = 0;
        while (window.TryDrain())
        {
            CleanOldest(outputs[(ready * Primaries)..]);
            ready++;
        }

        given = 0;
        written = 0;
        return ready;
    }

    private bool TryStep(ReadOnlySpan<double> row, Span<double> output)
    {
        if (given == 0)
        {
            StartRecording();
        }

        double[] kept = waiting[given % waiting.Length];
        for (int channel = 0; channel < Width; channel++)
        {
            kept[channel] = Math.Abs(row[channel]) <= LargestValue ? row[channel] : double.NaN;
        }

        given++;
        if (!window.TryStep(kept.AsSpan(0, References)))
        {
            return false;
        }

        CleanOldest(output);
        return true;
    }

    private void RequireRoom(Span<double> outputs, long rows)
    {
        if (outputs.Length < rows * Primaries)
        {
            throw new ArgumentException(
                $"{rows} rows of {Primaries} outputs are ready, but there is room for {outputs.Length} values.",
                nameof(outputs)
            );
        }
    }

    private void StartRecording()
    {
        int size = setup.Shape.Size;
        filter.Reset(size * (setup.Start is null ? TrustInZero : TrustInFit));
        trial?.Reset();
        Array.Clear(ranges);
        if (setup.Start is not { } fitted)
        {
            return;
        }

        for (int primary = 0; primary < Primaries; primary++)
        {
            fitted.Weights.AsSpan(primary * size, size).CopyTo(filter.WeightsOf(primary));
            filter.Intercept(primary) = fitted.Intercepts[primary];
        }
    }

    private void CleanOldest(Span<double> output)
    {
        ReadOnlySpan<double> row = waiting[written % waiting.Length];
        written++;
        if (row[..References].Contains(double.NaN))
        {
            output[..Primaries].Fill(double.NaN);
            return;
        }

        ReadOnlySpan<double> targets = row[References..];
        for (int primary = 0; primary < Primaries; primary++)
        {
            output[primary] = Clean(primary, targets[primary]);
        }

        if (window.IsWhole && targets.ContainsAnyExcept(double.NaN))
        {
            filter.Learn(window.Values, errors, Math.Sqrt(Forgetting));
            trial?.Add(window.Values, targets, errors);
        }
    }

    // Also leaves the error to learn from.
    private double Clean(int primary, double value)
    {
        errors[primary] = 0;
        if (double.IsNaN(value))
        {
            return double.NaN;
        }

        // Where no fit tells the primary's level, its first value does, so that an offset never reaches the output.
        bool knowsLevel = ranges[primary].Count > 0 || setup.Start is { NeedsBaseline: false };
        if (!knowsLevel)
        {
            filter.Intercept(primary) += value - filter.Predict(window.Values, primary);
        }

        double noise = filter.Predict(window.Values, primary);
        errors[primary] = double.IsFinite(noise) ? value - noise : 0;
        ranges[primary].Add(value);
        return value - ranges[primary].Plausible(noise);
    }
}
