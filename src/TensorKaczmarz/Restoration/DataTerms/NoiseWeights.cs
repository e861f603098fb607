using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>How far to trust each point when the noise grows with brightness, as that of photons does.</summary>
internal sealed class NoiseWeights
{
    // A scene is rougher where it is brighter, which the prior does not know, so the weight is only this power of 1/variance.
    // It and its limits were fitted on photon counts of scikit-image's astronaut, coffee and Hubble photos, and of drawn beads,
    // cells and filaments.
    private const double FittedPower = 0.5;
    private const double LeastWeight = 0.1;
    private const double MostWeight = 4;

    // The weight is looked up at so many even steps of brightness.
    private const int Levels = 1 << 12;

    private readonly Observation source;
    private readonly float[] weights = new float[Levels + 1];
    private readonly double darkest;
    private readonly double step;

    /// <param name="source">The data.</param>
    /// <param name="noise">Its growth has at least two points.</param>
    /// <param name="level">The one deviation that the prior goes by, in the caller's units. It has the weight 1.</param>
    public NoiseWeights(Observation source, NoiseModel noise, double level)
    {
        this.source = source;
        var curve = GrowthCurve.Of(noise, centre: 0, unit: 1);

        // What the level has beyond the noise, such as a PSF's misfit, is the same at every brightness.
        double share = Math.Pow(noise.WhiteEquivalent / level, 2);
        double even = Math.Max(0, 1 - share);
        darkest = noise.Growth[0].Brightness;
        step = (noise.Growth[^1].Brightness - darkest) / Levels;
        for (int i = 0; i <= Levels; i++)
        {
            double variance = even + (share * curve.At(darkest + (i * step)));
            weights[i] = (float)Math.Clamp(Math.Pow(variance, -FittedPower), LeastWeight, MostWeight);
        }
    }

    /// <summary>w/(w + ρ) along a line of the data, at the brightness of a fit, which is steadier than the data.</summary>
    [MethodImpl(Simd.Hot)]
    public void WritePull(SceneGrid grid, FloatBuffer[] blurred, int line, double penalty, Span<float> pull)
    {
        using Arena arena = Arena.Borrow();
        Span<double> brightness = arena.Take(grid.Blur.DataSize[2]);
        source.ReadBrightness(grid, blurred, line, brightness);
        for (int i = 0; i < brightness.Length; i++)
        {
            float weight = weights[Math.Clamp((int)((brightness[i] - darkest) / step), 0, Levels)];
            pull[i] = weight / (weight + (float)penalty);
        }
    }
}
