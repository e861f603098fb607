using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// D(v) = ½‖M·(v − y)‖², where the mask M keeps only what was observed, so the margin is unknown (Almeida and Figueiredo, 2013).
/// </summary>
internal sealed class ObservedSquares : IDataTerm
{
    private readonly SceneGrid grid;
    private readonly Observation source;
    private readonly FloatBuffer[] observed;

    // The point t that the proximal step v = t + pull·(y − t) is taken from.
    private readonly FloatBuffer[] state;

    // The pull along a line that holds data, and along one that does not.
    private readonly float[] pull;
    private readonly float[] noPull;

    public ObservedSquares(SceneGrid grid, Observation source, double penalty, Arena arena)
    {
        this.grid = grid;
        this.source = source;
        Penalty = penalty;
        observed = grid.Planes(source.Components, arena);
        state = grid.Planes(source.Components, arena);
        noPull = new float[grid.Fft.Width];
        pull = new float[grid.Fft.Width];
        pull.AsSpan(0, grid.Blur.DataSize[2]).Fill((float)(1 / (1 + penalty)));
    }

    public double Penalty { get; }

    public void Start(FloatBuffer[] target)
    {
        for (int component = 0; component < observed.Length; component++)
        {
            Load(component);
            observed[component].Span.CopyTo(state[component].Span);
            observed[component].Span.CopyTo(target[component].Span);
        }
    }

    public void Update(FloatBuffer[] blurred) => grid.ForEachLineRange((first, end) => UpdateLines(blurred, first, end));

    public void Impose(FloatBuffer[] blurred)
    {
        foreach ((FloatBuffer measured, FloatBuffer target) in observed.Zip(blurred))
        {
            grid.ForEachDataLine(line => grid.DataLine(measured, line).CopyTo(grid.DataLine(target, line)));
        }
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
            float[] linePull = grid.HoldsData(line) ? pull : noPull;
            for (int component = 0; component < blurred.Length; component++)
            {
                SplitKernels.UpdateData(
                    grid.Line(blurred[component], line),
                    grid.Line(state[component], line),
                    grid.Line(observed[component], line),
                    linePull
                );
            }
        }
    }
}
