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
    private const int LinesPerItem = 8;
    private const int WatchedPoints = 1 << 14;

    private readonly float Relaxation = (float)Tune.G("a", 1.8);
    private readonly BlurGrid grid;
    private readonly GridFft fft;
    private readonly int[] data;
    private readonly PriorWeights prior;
    private readonly FloatBuffer[] observed, dataState, blurred, scene;
    private readonly GradientSplit? gradients;
    private readonly float[] pull, noPull;
    private readonly double dataPenalty, priorPenalty;

    public MaskedAdmm(BlurGrid grid, int[] data, int[] psfLengths, PriorWeights prior, Arena arena)
    {
        (this.grid, fft, this.data, this.prior) = (grid, grid.Fft, data, prior);
        FloatBuffer[] Planes() => [.. prior.Weights.Select(_ => arena.Floats(fft.PlaneLength))];
        (observed, dataState, blurred, scene) = (Planes(), Planes(), Planes(), Planes());
        priorPenalty = prior.Kind == Prior.Smooth ? prior.Strength : Tune.G("r2", 1) * prior.Strength / prior.Gradient;
        dataPenalty = Math.Min(Tune.G("r1max", 1), Tune.G("r1", 1) * Math.Pow(priorPenalty, Tune.G("r1p", 0.5)));
        gradients = prior.Kind == Prior.Smooth ? null : new GradientSplit(fft, data, psfLengths, prior, priorPenalty, Relaxation, arena);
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
            Workers.For(data[0] * data[1], fft.Flops, component, (own, line) => source.Read(own, line, 0, Line(plane, GridLine(line))[..data[2]]));
            FillMargin(plane.Span[fft.LineStart(0)..]);
            plane.Span.CopyTo(dataState[component].Span);
            plane.Span.CopyTo(blurred[component].Span);
            plane.Span.CopyTo(scene[component].Span);
        }

        gradients?.Update(scene, first: true);
    }

    public (int Iterations, bool Converged) Run(RestoreOptions options)
    {
        var watched = new float[scene.Length * Math.Min(WatchedPoints, data[0] * data[1] * data[2])];
        double goal = Tune.G("tol", 0.01) * Math.Min(prior.Gradient, 3 * Math.Sqrt(prior.Noise * prior.Gradient)), firstChange = 0;
        for (int iteration = 1; ; iteration++)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            for (int component = 0; component < scene.Length; component++)
            {
                SolveForScene(component);
            }

            double change = Change(watched);
            firstChange = iteration == 2 ? change : firstChange;
            bool converged = iteration > 2 && change <= goal;
            if (converged || iteration == Tune.G("n", Budget))
            {
                return (iteration, converged);
            }

            options.OnProgress?.Invoke(firstChange > change ? Math.Pow(Math.Log(firstChange / change) / Math.Log(firstChange / goal), 2) : 0);
            Workers.For(((fft.Layers * fft.Rows) + LinesPerItem - 1) / LinesPerItem, fft.Flops, this, static (admm, item) => admm.UpdateData(item));
            gradients?.Update(scene, first: false);
        }
    }

    public void Store<T>(Observation<T> target)
        where T : unmanaged, INumberBase<T> =>
        Workers.For(data[0] * data[1], fft.Flops, 0, (_, line) => target.Write(line, scene, fft.LineStart(GridLine(line))));

    private int GridLine(int dataLine) => (dataLine / data[1] * fft.Rows) + (dataLine % data[1]);

    private Span<float> Line(FloatBuffer plane, int line) => plane.Span.Slice(fft.LineStart(line), fft.Width);

    // x = (ρ₁·HᵀP + ρ₂·w·∇ᵀQ)/(ρ₁·|H|² + ρ₂·w²·|∇|²). The smooth prior needs no split: it is the ρ₂ term itself, with Q = 0.
    private void SolveForScene(int component)
    {
        double weight = prior.Weights[component], ratio = priorPenalty / dataPenalty;
        (float, float, float, float) terms = (
            gradients is null ? 0 : (float)(ratio * weight), (float)(ratio * weight * weight), (float)(prior.Stiffness / dataPenalty * weight * weight), 1f / fft.Rows / fft.Width);
        fft.RunLeadingAxes(blurred[component], inverse: false);
        if (gradients is not null)
        {
            fft.RunLeadingAxes(scene[component], inverse: false);
        }

        fft.Filter(blurred[component], scene[component], inputs: gradients is null ? 1 : 2, outputs: 2, (block, p, q) =>
            GridMath.Divide(p, q, grid.Response(block), grid.LaneRoughness(block), grid.Roughness, terms));
        fft.RunLeadingAxes(blurred[component], inverse: true);
        fft.RunLeadingAxes(scene[component], inverse: true);
    }

    private void UpdateData(int item)
    {
        for (int line = item * LinesPerItem; line < Math.Min((item + 1) * LinesPerItem, fft.Layers * fft.Rows); line++)
        {
            float[] mask = line / fft.Rows < data[0] && line % fft.Rows < data[1] ? pull : noPull;
            for (int component = 0; component < scene.Length; component++)
            {
                GridMath.UpdateData(Line(blurred[component], line), Line(dataState[component], line), Line(observed[component], line), mask, Relaxation);
            }
        }
    }

    // The root-mean-square change since the last iteration, at evenly scattered points.
    [MethodImpl(Simd.Hot)]
    private double Change(float[] watched)
    {
        const double Golden = 0.6180339887498949;
        (int points, int count, double sum) = (data[0] * data[1] * data[2], watched.Length / scene.Length, 0);
        for (int i = 0; i < count; i++)
        {
            int point = Math.Min(points - 1, (int)((i + (i * Golden % 1)) * points / count)), at = fft.LineStart(GridLine(point / data[2])) + (point % data[2]);
            for (int component = 0; component < scene.Length; component++)
            {
                ref float before = ref watched[(i * scene.Length) + component];
                float now = scene[component].Span[at];
                (sum, before) = (sum + ((now - before) * (now - before)), now);
            }
        }

        return double.IsFinite(sum) ? Math.Sqrt(sum / count) : throw new ArithmeticException("The restoration overflowed. Give a larger strength.");
    }

    [MethodImpl(Simd.Hot)]
    private void FillMargin(Span<float> plane)
    {
        int[] size = [fft.Layers, fft.Rows, fft.Width], strides = [fft.Rows * fft.LineStride, fft.LineStride, 1], filled = [.. data];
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
                        plane[at + (k * strides[axis])] = ((1 - share) * plane[at + ((data[axis] - 1) * strides[axis])]) + (share * plane[at]);
                    }
                }
            }
        }
    }
}
