using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The split z = w·∇x of <see cref="MaskedAdmm"/>. All axes and components at a point shrink by one factor, which couples the colours.
/// The prior covers only the scene that the data can see, so nothing ties a border to the opposite one.
/// </summary>
internal sealed class GradientSplit
{
    private const int LinesPerItem = 8;

    private readonly GridFft fft;
    private readonly PriorWeights prior;
    private readonly int[] axes;
    private readonly float[][] covered;
    private readonly float[] uncovered;
    private readonly FloatBuffer[,] state;
    private readonly FloatBuffer shrink;
    private readonly float threshold,
        leastShrink,
        relaxation;

    public GradientSplit(
        GridFft fft,
        int[] data,
        int[] psfLengths,
        PriorWeights prior,
        double penalty,
        float relaxation,
        Arena arena
    )
    {
        (this.fft, this.prior, this.relaxation, axes) = (
            fft,
            prior,
            relaxation,
            [.. Enumerable.Range(0, 3).Where(axis => data[axis] > 1)]
        );
        (threshold, leastShrink) = (
            (float)(prior.Strength / penalty),
            (float)(1 / (1 + (prior.Strength / penalty / prior.Corner)))
        );
        covered =
        [
            .. new[] { fft.Layers, fft.Rows, fft.Width }.Select(
                (size, axis) =>
                    Enumerable
                        .Range(0, size)
                        .Select(i => i < data[axis] + (psfLengths[axis] / 2) || i >= size - ((psfLengths[axis] - 1) / 2) ? 1f : 0)
                        .ToArray()
            ),
        ];
        (uncovered, shrink, state) = (
            new float[fft.Width],
            arena.Floats(fft.PlaneLength),
            new FloatBuffer[prior.Weights.Length, axes.Length]
        );
        for (int i = 0; i < state.Length; i++)
        {
            state[i / axes.Length, i % axes.Length] = arena.Floats(fft.PlaneLength);
        }
    }

    /// <summary>Takes in x, and replaces it with the next target ∇ᵀ(2z − t).</summary>
    public void Update(FloatBuffer[] scene, bool first)
    {
        int lines = fft.Layers * fft.Rows;
        for (int pass = 0; pass < 2; pass++)
        {
            Workers.For((lines + LinesPerItem - 1) / LinesPerItem, fft.Flops, pass, (own, item) =>
            {
                using Arena arena = Arena.Borrow();
                Span<float> spare = arena.Floats(fft.Width + 2).Span,
                    energy = arena.Floats(fft.Width).Span;
                for (int line = item * LinesPerItem; line < Math.Min((item + 1) * LinesPerItem, lines); line++)
                {
                    if (own == 0)
                    {
                        Shrink(scene, line, first, spare, energy);
                    }
                    else
                    {
                        Diverge(scene, line, spare, energy);
                    }
                }
            });
        }
    }

    private Span<float> Line(FloatBuffer plane, int line) => plane.Span.Slice(fft.LineStart(line), fft.Width);

    // The neighbouring line along a leading axis, or this one rotated by a place along the last.
    private ReadOnlySpan<float> Beside(FloatBuffer plane, int line, int axis, int step, Span<float> spare)
    {
        (int layer, int row) = Math.DivRem(line, fft.Rows);
        if (axis < 2)
        {
            return Line(
                plane,
                axis == 0
                    ? ((layer + step + fft.Layers) % fft.Layers * fft.Rows) + row
                    : (layer * fft.Rows) + ((row + step + fft.Rows) % fft.Rows)
            );
        }

        int split = step > 0 ? 1 : fft.Width - 1;
        Line(plane, line)[split..].CopyTo(spare);
        Line(plane, line)[..split].CopyTo(spare[(fft.Width - split)..]);
        return spare[..fft.Width];
    }

    private void Shrink(FloatBuffer[] scene, int line, bool first, Span<float> spare, Span<float> energy)
    {
        energy.Clear();
        Line(shrink, line)[..(first ? fft.Width : 0)].Clear();
        for (int component = 0; component < scene.Length; component++)
        {
            float gain = (float)prior.Weights[component] * (first ? 1 : relaxation);
            for (int i = 0; i < axes.Length; i++)
            {
                Span<float> t = Line(state[component, i], line);
                t[..(first ? fft.Width : 0)].Clear();
                GridMath.UpdateGradient(
                    t,
                    Line(scene[component], line),
                    Beside(scene[component], line, axes[i], 1, spare),
                    Line(shrink, line),
                    energy,
                    relaxation,
                    gain
                );
            }
        }

        bool inScene = covered[0][line / fft.Rows] > 0 && covered[1][line % fft.Rows] > 0;
        GridMath.Shrink(Line(shrink, line), energy, inScene ? covered[2] : uncovered, threshold, leastShrink);
    }

    private void Diverge(FloatBuffer[] scene, int line, Span<float> spare, Span<float> spareShrink)
    {
        for (int component = 0; component < scene.Length; component++)
        {
            Span<float> target = Line(scene[component], line);
            target.Clear();
            for (int i = 0; i < axes.Length; i++)
            {
                GridMath.AddReflected(target, Line(state[component, i], line), Line(shrink, line), -1);
                GridMath.AddReflected(
                    target,
                    Beside(state[component, i], line, axes[i], -1, spare),
                    Beside(shrink, line, axes[i], -1, spareShrink),
                    1
                );
            }
        }
    }
}
