using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// D(v) = ½·Σ w·(v − y)². The weight w is 0 wherever nothing was observed, so the margin is unknown (Almeida and Figueiredo,
/// 2013), and so is a hole. A clipped value counts only while v is on its wrong side.
/// </summary>
internal sealed class ObservedSquares : IDataTerm
{
    private readonly SceneGrid grid;
    private readonly Observation source;
    private readonly NoiseWeights? weights;
    private readonly FlawedValues flawed;
    private readonly FloatBuffer[] observed;

    // The point t that the proximal step v = t + pull·(y − t) is taken from.
    private readonly FloatBuffer[] state;

    // The pull along a line that holds data, and along one that does not. With weights, each line of data has its own.
    private readonly float[] pull;
    private readonly float[] noPull;
    private readonly FloatBuffer weightedPull;
    private bool isWeighed;

    public ObservedSquares(SceneGrid grid, Observation source, NoiseWeights? weights, double penalty, Arena arena)
    {
        this.grid = grid;
        this.source = source;
        this.weights = weights;
        observed = grid.Planes(source.Components, arena);
        state = grid.Planes(source.Components, arena);
        flawed = new FlawedValues(grid, source, observed);
        noPull = new float[grid.Fft.Width];
        pull = new float[grid.Fft.Width];
        SetPenalty(penalty);
        weightedPull = arena.Floats(weights is null ? 0 : grid.Fft.PlaneLength);
    }

    public double Penalty { get; private set; }

    public bool TrustsAllAlike => weights is null && source.Flaws.IsEmpty;

    public bool Determines(int point) => !source.Flaws.IsUnknowable(point);

    public void Start(FloatBuffer[] target)
    {
        for (int component = 0; component < observed.Length; component++)
        {
            Load(component);
            observed[component].Span.CopyTo(state[component].Span);
            observed[component].Span.CopyTo(target[component].Span);
        }
    }

    public void Resume(double penalty, FloatBuffer[] blurred)
    {
        SetPenalty(penalty);
        foreach ((FloatBuffer source, FloatBuffer target) in blurred.Zip(state))
        {
            source.Span.CopyTo(target.Span);
        }
    }

    public void Update(FloatBuffer[] blurred)
    {
        grid.ForEachLineRange((first, end) => UpdateLines(blurred, first, end));
        isWeighed = true;
    }

    public void Impose(FloatBuffer[] blurred)
    {
        foreach ((FloatBuffer measured, FloatBuffer target) in observed.Zip(blurred))
        {
            grid.ForEachDataLine(line => grid.DataLine(measured, line).CopyTo(grid.DataLine(target, line)));
        }
    }

    private void SetPenalty(double penalty)
    {
        Penalty = penalty;
        pull.AsSpan(0, grid.Blur.DataSize[2]).Fill((float)(1 / (1 + penalty)));
        isWeighed = false;
    }

    private void Load(int component)
    {
        FloatBuffer plane = observed[component];
        grid.ForEachDataLine(line => source.Read(component, line, 0, grid.DataLine(plane, line)));
        Margin.Fill(grid, plane);
    }

    private void UpdateLines(FloatBuffer[] blurred, int first, int end)
    {
        for (int line = first; line < end; line++)
        {
            ReadOnlySpan<float> linePull = grid.HoldsData(line) ? PullAlong(line, blurred) : noPull;
            for (int component = 0; component < blurred.Length; component++)
            {
                SplitKernels.UpdateData(
                    grid.Line(blurred[component], line),
                    grid.Line(state[component], line),
                    grid.Line(observed[component], line),
                    linePull
                );
            }

            if (grid.HoldsData(line))
            {
                flawed.Follow(grid.DataLineOf(line), state, blurred, linePull);
            }
        }
    }

    // The weights are settled once, on the first H·x.
    private Span<float> PullAlong(int line, FloatBuffer[] blurred)
    {
        if (weights is null)
        {
            return pull;
        }

        Span<float> own = grid.Line(weightedPull, line);
        if (!isWeighed)
        {
            own.Clear();
            weights.WritePull(grid, blurred, grid.DataLineOf(line), Penalty, own);
        }

        return own;
    }
}
