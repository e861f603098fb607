using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Minimises ½‖M·(H·x − y)‖² + prior(∇x), where the mask M keeps only what was observed, so the margin is unknown
/// (Almeida and Figueiredo, 2013). ADMM splits off v = H·x and z = ∇x. What is left for x is one division at each frequency.
/// Each split keeps just the point t that it takes its proximal step from.
/// </summary>
internal sealed class MaskedAdmm
{
    private const int Budget = 1000;
    private const float Relaxation = 1.8f;

    // A run ends when a step changes the scene by this share of its typical gradient, or the margin by this share of the noise.
    private const double SceneSettled = 0.004,
        MarginSettled = 0.25;
    private const int LinesPerItem = 8;
    private const int WatchedPoints = 1 << 14;

    private readonly BlurGrid grid;
    private readonly GridFft fft;
    private readonly int[] data;
    private readonly PriorWeights prior;
    private readonly FloatBuffer[] observed,
        dataState,
        blurred,
        scene;
    private readonly GradientSplit? gradients;
    private readonly float[] pull,
        noPull;
    private readonly double dataPenalty,
        priorPenalty;

    public MaskedAdmm(BlurGrid grid, int[] data, int[] psfLengths, PriorWeights prior, Arena arena)
    {
        (this.grid, fft, this.data, this.prior) = (grid, grid.Fft, data, prior);
        FloatBuffer[] Planes() => [.. prior.Weights.Select(_ => arena.Floats(fft.PlaneLength))];
        (observed, dataState, blurred, scene) = (Planes(), Planes(), Planes(), Planes());
        priorPenalty = prior.Kind == Prior.Smooth ? prior.Strength : prior.Strength / prior.Gradient;
        dataPenalty = Math.Min(1, Math.Sqrt(priorPenalty));
        gradients =
            prior.Kind == Prior.Smooth ? null : new GradientSplit(fft, data, psfLengths, prior, priorPenalty, Relaxation, arena);
        (pull, noPull) = (new float[fft.Width], new float[fft.Width]);
        pull.AsSpan(0, data[2]).Fill((float)(1 / (1 + dataPenalty)));
    }

    /// <summary>Starts from the data, with the margin fading from each border to the opposite one.</summary>
    public void Load<T>(Observation<T> source)
        where T : unmanaged, INumberBase<T>
    {
        for (int component = 0; component < scene.Length; component++)
        {
            FloatBuffer plane = observed[component];
            Workers.For(data[0] * data[1], fft.Flops, component, (own, line) =>
                source.Read(own, line, 0, Line(plane, GridLine(line))[..data[2]])
            );
            FillMargin(plane.Span[fft.LineStart(0)..]);
            plane.Span.CopyTo(dataState[component].Span);
            plane.Span.CopyTo(blurred[component].Span);
            plane.Span.CopyTo(scene[component].Span);
        }

        gradients?.Update(scene, first: true);
    }

    public (int Iterations, bool Converged) Run(RestoreOptions options)
    {
        // Under the smooth prior only the margin takes iterating: once it is well within the noise, one division gives x exactly.
        bool marginOnly = gradients is null;
        int[] points = WatchedPlaces(marginOnly);
        var watched = new float[scene.Length * points.Length];
        double goal = marginOnly
            ? MarginSettled * prior.Noise
            : SceneSettled * Math.Min(prior.Gradient, 3 * Math.Sqrt(prior.Noise * prior.Gradient));
        for ((int iteration, double firstChange) = (1, 0); ; iteration++)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            SolveForScene(dataPenalty, needsScene: !marginOnly);
            double change = Change(marginOnly ? blurred : scene, points, watched);
            firstChange = iteration == 2 ? change : firstChange;
            bool converged = iteration > 2 && change <= goal;
            if (converged || iteration == Budget)
            {
                if (marginOnly)
                {
                    RestoreObserved();
                    SolveForScene(1, needsScene: true);
                }

                return (iteration, converged);
            }

            options.OnProgress?.Invoke(
                firstChange > change ? Math.Pow(Math.Log(firstChange / change) / Math.Log(firstChange / goal), 2) : 0
            );
            Workers.For(((fft.Layers * fft.Rows) + LinesPerItem - 1) / LinesPerItem, fft.Flops, this, static (admm, item) =>
                admm.UpdateData(item)
            );
            gradients?.Update(scene, first: false);
        }
    }

    public void Store<T>(Observation<T> target)
        where T : unmanaged, INumberBase<T> =>
        Workers.For(data[0] * data[1], fft.Flops, 0, (_, line) => target.Write(line, scene, fft.LineStart(GridLine(line))));

    private int GridLine(int dataLine) => (dataLine / data[1] * fft.Rows) + (dataLine % data[1]);

    private Span<float> Line(FloatBuffer plane, int line) => plane.Span.Slice(fft.LineStart(line), fft.Width);

    // x = (ρ₁·HᵀP + ρ₂·w·∇ᵀQ)/(ρ₁·|H|² + ρ₂·w²·|∇|² + μ·w²·|∇|⁴). The smooth prior needs no split: it is the ρ₂ term itself, with Q = 0.
    private void SolveForScene(double penalty, bool needsScene)
    {
        for (int component = 0; component < scene.Length; component++)
        {
            double weight = prior.Weights[component],
                share = weight / penalty;
            (float, float, float, float) terms = (
                gradients is null ? 0 : (float)(priorPenalty * share),
                (float)(priorPenalty * share * weight),
                (float)(prior.Stiffness * share * weight),
                1f / fft.Rows / fft.Width
            );
            FloatBuffer[] planes = [blurred[component], scene[component]];
            (int inputs, int outputs) = (gradients is null ? 1 : 2, needsScene ? 2 : 1);
            Array.ForEach(planes[..inputs], plane => fft.RunLeadingAxes(plane, inverse: false));
            fft.Filter(planes[0], planes[1], inputs, outputs, (block, p, q) =>
                GridMath.Divide(p, q, grid.Response(block), grid.LaneRoughness(block), grid.Roughness, terms)
            );
            Array.ForEach(planes[..outputs], plane => fft.RunLeadingAxes(plane, inverse: true));
        }
    }

    private void RestoreObserved()
    {
        for (int at = 0; at < scene.Length * data[0] * data[1]; at++)
        {
            (int line, int component) = Math.DivRem(at, scene.Length);
            Line(observed[component], GridLine(line))[..data[2]].CopyTo(Line(blurred[component], GridLine(line)));
        }
    }

    private void UpdateData(int item)
    {
        for (int line = item * LinesPerItem; line < Math.Min((item + 1) * LinesPerItem, fft.Layers * fft.Rows); line++)
        {
            float[] mask = line / fft.Rows < data[0] && line % fft.Rows < data[1] ? pull : noPull;
            for (int component = 0; component < scene.Length; component++)
            {
                GridMath.UpdateData(
                    Line(blurred[component], line),
                    Line(dataState[component], line),
                    Line(observed[component], line),
                    mask,
                    Relaxation
                );
            }
        }
    }

    // Evenly scattered points of the data, or those points moved to just outside each of its borders in turn.
    [MethodImpl(Simd.Hot)]
    private int[] WatchedPlaces(bool outside)
    {
        const double Golden = 0.6180339887498949;
        (int points, int[] axes) = (data[0] * data[1] * data[2], [.. Enumerable.Range(0, 3).Where(axis => data[axis] > 1)]);
        (int[] places, int[] size) = (new int[Math.Min(WatchedPoints, points)], [fft.Layers, fft.Rows, fft.Width]);
        for (int i = 0; i < places.Length; i++)
        {
            int point = Math.Min(points - 1, (int)((i + (i * Golden % 1)) * points / places.Length));
            int[] index = [point / data[2] / data[1], point / data[2] % data[1], point % data[2]];
            if (outside && axes.Length > 0 && axes[i / 2 % axes.Length] is var axis)
            {
                index[axis] = i % 2 == 0 ? data[axis] : size[axis] - 1;
            }

            places[i] = fft.LineStart((index[0] * fft.Rows) + index[1]) + index[2];
        }

        return places;
    }

    // The root-mean-square change since the last iteration.
    [MethodImpl(Simd.Hot)]
    private static double Change(FloatBuffer[] planes, int[] places, float[] watched)
    {
        double sum = 0;
        for (int at = 0; at < watched.Length; at++)
        {
            float now = planes[at / places.Length].Span[places[at % places.Length]];
            (sum, watched[at]) = (sum + ((now - watched[at]) * (now - watched[at])), now);
        }

        return double.IsFinite(sum)
            ? Math.Sqrt(sum / places.Length)
            : throw new ArithmeticException("The restoration overflowed. Give a larger strength.");
    }

    [MethodImpl(Simd.Hot)]
    private void FillMargin(Span<float> plane)
    {
        int[] size = [fft.Layers, fft.Rows, fft.Width],
            strides = [fft.Rows * fft.LineStride, fft.LineStride, 1],
            filled = [.. data];
        for (int axis = 2; axis >= 0; filled[axis] = size[axis], axis--)
        {
            (int outer, int inner) = axis == 2 ? (0, 1) : (1 - axis, 2);
            for (int k = data[axis]; k < size[axis]; k++)
            {
                float share = (float)Math.Pow(double.SinPi((k - data[axis] + 1.0) / (size[axis] - data[axis] + 1) / 2), 2);
                for (int i = 0; i < filled[outer]; i++)
                {
                    for (int j = 0, at = i * strides[outer]; j < filled[inner]; j++, at += strides[inner])
                    {
                        plane[at + (k * strides[axis])] =
                            ((1 - share) * plane[at + ((data[axis] - 1) * strides[axis])]) + (share * plane[at]);
                    }
                }
            }
        }
    }
}
