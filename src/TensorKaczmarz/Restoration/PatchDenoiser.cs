using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Denoises an image or a volume through groups of similar patches. The first pass shrinks each group's t-SVD. Each later one
/// fits a tensor ridge on the last result, as in Herbreteau and Kervrann's NL-Ridge, and applies it to data that keeps less and
/// less of the noise, as in their LIChI.
/// </summary>
internal static class PatchDenoiser
{
    // The data, the pilot and the sums for each channel; and then the weights and the gains.
    private const int PlanesPerChannel = 3;
    private const int SharedPlanes = 2;

    public static NoiseModel Measure(GridView part, bool isSeries) => NoiseMeter.Measure(Load(part), isSeries);

    /// <returns>The noise, given or measured.</returns>
    public static NoiseModel DenoiseInPlace(GridView part, bool isSeries, DenoiseOptions options, out long gaps)
    {
        ChannelPlanes data = Load(part);
        gaps = data.GapCount;
        NoiseModel model = options.Noise ?? NoiseMeter.Measure(data, isSeries);
        double[] levels = model.LevelsFor(data.Channels);
        bool IsNoisy(int channel) =>
            data.Scales[channel] > 0 && options.Strength * levels[channel] / data.Scales[channel] > ChannelPlanes.Resolution;

        int[] noisy = [.. Enumerable.Range(0, data.Channels).Where(IsNoisy)];
        if (noisy is [])
        {
            return model;
        }

        var components = new Components(data, noisy, model, options.Strength);
        float[][] denoised = RunPasses(components.Noisy, options.OnProgress);

        // The caller's values change all together, or not at all.
        using Cancellation.Scope unwatched = Cancellation.Watch(CancellationToken.None);
        components.Overwrite(denoised);
        return model;
    }

    /// <summary>A copy of the values, if there is memory for all that denoising takes.</summary>
    public static ChannelPlanes Load(GridView part)
    {
        double planes = (PlanesPerChannel * part.Shape.Channels) + SharedPlanes;
        double paddedPoints = (double)part.Shape.Points * (1 + ((double)SmallFloatMatrix.Side / part.Shape.Lengths[1]));
        MemoryGuard.Require(paddedPoints, $"Denoising {part.Shape}", "Cut it into overlapping parts.", copies: planes / 2);
        return new ChannelPlanes(part);
    }

    private static PatchPass[] PlanFor(NoisyPlanes components)
    {
        if (components.Grid.Depth > 1)
        {
            return PatchPass.FittedForVolumes;
        }

        // Correlated noise needs large patches, as a single channel does.
        return components.Planes.Length > 1 && components.IsWhite ? PatchPass.FittedForColors : PatchPass.FittedForImages;
    }

    private static float[][] RunPasses(NoisyPlanes components, Action<double>? onProgress)
    {
        PlaneGrid grid = components.Grid;
        PatchPass[] passes = PlanFor(components);
        float[] weights = grid.NewPlane();
        float[][] pilot = [.. components.Planes.Select(_ => grid.NewPlane())];
        float[][] sums = [.. components.Planes.Select(_ => grid.NewPlane())];
        for (int i = 0; i < passes.Length; i++)
        {
            if (i > 0)
            {
                // Y ← X + kept·(Y − X)
                float kept = (float)(passes[i].Kept / passes[i - 1].Kept);
                float[][] last = pilot;
                grid.ForEachLine(2.0 * pilot.Length, line => Blend(grid, components.Planes, last, kept, line));
                Array.Clear(weights);
                Array.ForEach(sums, Array.Clear);
            }

            int done = i;
            var sweep = new PatchSweep(components, passes[i], i == 0 ? null : pilot, sums, weights);
            sweep.Run(share => onProgress?.Invoke((done + share) / passes.Length));
            (pilot, sums) = (sums, pilot);
        }

        return pilot;
    }

    [MethodImpl(Simd.Hot)]
    private static void Blend(PlaneGrid grid, float[][] noisy, float[][] denoised, float kept, int line)
    {
        for (int component = 0; component < noisy.Length; component++)
        {
            Span<float> y = grid.Line(noisy[component], line);
            Span<float> x = grid.Line(denoised[component], line);
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = x[i] + (kept * (y[i] - x[i]));
            }
        }
    }
}
