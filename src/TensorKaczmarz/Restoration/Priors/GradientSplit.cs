using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The split z = w·∇x under Huber's function. All axes and components at a point shrink by one factor, which couples the colours.
/// It covers only the scene that the data can see, so nothing ties a border to the opposite one.
/// </summary>
internal sealed class GradientSplit : IPriorSplit
{
    private readonly SceneGrid grid;
    private readonly double[] weights;
    private readonly int[] axes;
    private readonly float threshold;
    private readonly float leastShrink;

    // 1 where the data sees the scene and 0 elsewhere, along a line that it sees and along one that it does not.
    private readonly float[] seen;
    private readonly float[] unseen;

    // The proximal step is z = shrink·t. The state t has a plane for each component and axis.
    private readonly FloatBuffer[][] state;
    private readonly FloatBuffer shrink;

    /// <param name="grid">The grid.</param>
    /// <param name="weights">w for each component.</param>
    /// <param name="threshold">λ/ρ, by which a long gradient is shortened.</param>
    /// <param name="corner">The length at which Huber's function turns from a parabola into a line.</param>
    /// <param name="arena">Holds the state.</param>
    public GradientSplit(SceneGrid grid, double[] weights, double threshold, double corner, Arena arena)
    {
        this.grid = grid;
        this.weights = weights;
        this.threshold = (float)threshold;
        axes = grid.Blur.Axes;
        leastShrink = (float)(1 / (1 + (threshold / corner)));
        seen = [.. Enumerable.Range(0, grid.Fft.Width).Select(index => grid.IsSeen(2, index) ? 1f : 0)];
        unseen = new float[grid.Fft.Width];
        shrink = arena.Floats(grid.Fft.PlaneLength);
        state = [.. weights.Select(_ => grid.Planes(axes.Length, arena))];
    }

    public void Start(FloatBuffer[] scene)
    {
        // From t = 0, a step with no relaxation gives t = w·∇x.
        grid.ForEachLineRange(ClearLines);
        Step(scene, relaxation: 1);
    }

    public void Update(FloatBuffer[] scene) => Step(scene, SplitKernels.Relaxation);

    private void Step(FloatBuffer[] scene, float relaxation)
    {
        // t ← t + relaxation·(w·∇x − z), and z ← shrink·t
        grid.ForEachLineRange((first, end) => ShrinkLines(scene, first, end, relaxation));

        // Q ← ∇ᵀ(2z − t)
        grid.ForEachLineRange((first, end) => DivergeLines(scene, first, end));
    }

    private void ClearLines(int first, int end)
    {
        for (int line = first; line < end; line++)
        {
            grid.Line(shrink, line).Clear();
            foreach (FloatBuffer plane in state.SelectMany(planes => planes))
            {
                grid.Line(plane, line).Clear();
            }
        }
    }

    private void ShrinkLines(FloatBuffer[] scene, int first, int end, float relaxation)
    {
        using Arena arena = Arena.Borrow();
        Span<float> spare = arena.Floats(grid.Fft.Width).Span;
        Span<float> energy = arena.Floats(grid.Fft.Width).Span;
        for (int line = first; line < end; line++)
        {
            Span<float> factors = grid.Line(shrink, line);
            energy.Clear();
            for (int component = 0; component < scene.Length; component++)
            {
                float gain = (float)weights[component] * relaxation;
                ReadOnlySpan<float> here = grid.Line(scene[component], line);
                for (int i = 0; i < axes.Length; i++)
                {
                    ReadOnlySpan<float> ahead = Beside(scene[component], line, axes[i], step: 1, spare);
                    SplitKernels.UpdateGradient(grid.Line(state[component][i], line), here, ahead, factors, energy, gain);
                }
            }

            (int layer, int row) = Math.DivRem(line, grid.Fft.Rows);
            bool lineIsSeen = grid.IsSeen(0, layer) && grid.IsSeen(1, row);
            SplitKernels.Shrink(factors, energy, lineIsSeen ? seen : unseen, threshold, leastShrink);
        }
    }

    private void DivergeLines(FloatBuffer[] scene, int first, int end)
    {
        using Arena arena = Arena.Borrow();
        Span<float> spareState = arena.Floats(grid.Fft.Width).Span;
        Span<float> spareShrink = arena.Floats(grid.Fft.Width).Span;
        for (int line = first; line < end; line++)
        {
            for (int component = 0; component < scene.Length; component++)
            {
                Span<float> target = grid.Line(scene[component], line);
                target.Clear();
                for (int i = 0; i < axes.Length; i++)
                {
                    ReadOnlySpan<float> stateBehind = Beside(state[component][i], line, axes[i], step: -1, spareState);
                    ReadOnlySpan<float> shrinkBehind = Beside(shrink, line, axes[i], step: -1, spareShrink);
                    SplitKernels.AddReflected(target, grid.Line(state[component][i], line), grid.Line(shrink, line), sign: -1);
                    SplitKernels.AddReflected(target, stateBehind, shrinkBehind, sign: 1);
                }
            }
        }
    }

    // The neighbouring line along a leading axis, or this one rotated by a place along the last.
    private ReadOnlySpan<float> Beside(FloatBuffer plane, int line, int axis, int step, Span<float> spare)
    {
        GridFft fft = grid.Fft;
        (int layer, int row) = Math.DivRem(line, fft.Rows);
        if (axis == 0)
        {
            int nextLayer = (layer + step + fft.Layers) % fft.Layers;
            return grid.Line(plane, (nextLayer * fft.Rows) + row);
        }

        if (axis == 1)
        {
            int nextRow = (row + step + fft.Rows) % fft.Rows;
            return grid.Line(plane, (layer * fft.Rows) + nextRow);
        }

        int cut = step > 0 ? 1 : fft.Width - 1;
        ReadOnlySpan<float> values = grid.Line(plane, line);
        values[cut..].CopyTo(spare);
        values[..cut].CopyTo(spare[(fft.Width - cut)..]);
        return spare;
    }
}
