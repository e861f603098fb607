namespace TensorKaczmarz.Restoration;

/// <summary>The numbers of each round of a <see cref="PatchRefinement"/>.</summary>
internal sealed class PatchRounds
{
    // More rounds gain nothing. A large picture takes fewer, so that all of them visit about so many points.
    private const int MostRounds = 60;
    private const int FewestRounds = 16;
    private const double PointsInAllRounds = 3e7;

    // All that is named Fitted here was fitted on 16 crops of Kodak's photos and of scikit-image's astronaut, coffee, coins,
    // motorcycle and rocket, under shakes, disks and Gaussians, with noise of 0.2% to 3%. A pair gives the first round's number
    // and the last's. The doubt is a multiple of √S·(σ/√S)^power, and ρ one of (σ/doubt)².
    private const double FittedDoubtPower = 0.4;
    private const double FittedBreadthPower = 0.3;
    private const double FittedColorPower = 1.25;
    private const int FittedRoundsPerUnguided = 8;
    private static readonly (double First, double Last) FittedDoubt = (3.2, 0.35);
    private static readonly (double First, double Last) FittedFirmness = (0.3, 0.58);
    private static readonly (double First, double Last) FittedFreshness = (0.12, 0.35);

    // With fewer than so many rounds, the last ρ is larger by this power of their ratio.
    private const double UnhurriedRounds = 40;
    private const double FittedHastePower = 0.4;

    // The rounds take these in turn.
    private static readonly (Box Patch, Box Search, int GroupSize)[] FittedForImages =
    [
        (new(1, 6, 6), new(1, 41, 40), 32),
        (new(1, 3, 3), new(1, 25, 24), 24),
        (new(1, 5, 5), new(1, 41, 40), 32),
        (new(1, 4, 4), new(1, 25, 24), 24),
    ];

    // These are about the denoiser's sizes.
    private static readonly (Box Patch, Box Search, int GroupSize)[] ForVolumes =
    [
        (new(4, 4, 4), new(9, 9, 8), 32),
        (new(3, 3, 3), new(7, 7, 8), 24),
        (new(5, 5, 5), new(9, 9, 8), 32),
        (new(3, 4, 4), new(7, 7, 8), 24),
    ];

    // Multiples of these fill a cube evenly (Roberts's sequence), so no two rounds lay their patches alike.
    private static readonly (double Depth, double Height, double Width) ShiftPerRound = (0.8192, 0.6710, 0.5497);

    private const int SampledFrequencies = 1 << 14;

    private readonly SceneModel model;
    private readonly double noise;
    private readonly (double First, double Last) firmness;
    private readonly (Box Patch, Box Search, int GroupSize)[] shapes;

    // |H|² at some frequencies.
    private readonly double[] gains;

    /// <param name="grid">The grid.</param>
    /// <param name="model">What was measured.</param>
    /// <param name="strength">A factor on the prior's weight.</param>
    public PatchRounds(SceneGrid grid, SceneModel model, double strength)
    {
        this.model = model;
        noise = model.Noise * Math.Sqrt(strength);
        shapes = grid.Blur.Axes.Length == 3 ? ForVolumes : FittedForImages;
        double points = grid.Blur.DataSize.Aggregate(1.0, (product, length) => product * length);
        Count = (int)Math.Clamp(PointsInAllRounds / points, FewestRounds, MostRounds);
        double haste = Math.Max(1, UnhurriedRounds / Count);
        firmness = (FittedFirmness.First, FittedFirmness.Last * Math.Pow(haste, FittedHastePower));

        int frequencies = grid.Fft.Lines * grid.Fft.Width;
        IEnumerable<long> sampled = Sampling.Spread(frequencies, Math.Min(frequencies, SampledFrequencies));
        gains = [.. sampled.Select(frequency => GainAt(grid.Frequencies, (int)frequency))];
    }

    public int Count { get; }

    /// <summary>Whether there is a pilot yet. Total variation's scene lacks the texture that a ridge would need to see.</summary>
    public bool IsGuided(int round) => round >= Count / FittedRoundsPerUnguided;

    /// <summary>The share of the denoiser's input that its pilot takes in, so that detail which was lost can come back.</summary>
    public float Freshness(int round) => (float)Between(FittedFreshness, round);

    /// <summary>ρ, by which a component is held to its anchor.</summary>
    public double Firmness(int round, int component) =>
        Between(firmness, round) * Math.Pow(noise / Doubt(round), 2) * model.Weights[component];

    /// <summary>Of the noise that the denoiser removes from each component.</summary>
    public double[][] Variances(int round)
    {
        // The fit to the data amplifies noise most where |H|² = ρ. The more frequencies lie near that, the more there is.
        double rho = Firmness(round, 0);
        double breadth = gains.Average(gain => 4 * rho * gain / Math.Pow(gain + rho, 2));
        double variance = Math.Pow(Doubt(round), 2) * Math.Pow(4 * breadth, FittedBreadthPower);
        return [.. model.Weights.Select(weight => new[] { variance / Math.Pow(weight, FittedColorPower) })];
    }

    public PatchPass Pass(int round)
    {
        (Box patch, Box search, int groupSize) = shapes[round % shapes.Length];
        return new PatchPass(patch, Step: patch, search, groupSize, Kept: 1, Ridge: 1)
        {
            Shift = (round * ShiftPerRound.Depth % 1, round * ShiftPerRound.Height % 1, round * ShiftPerRound.Width % 1),
        };
    }

    private static double GainAt(BlurGrid blur, int frequency)
    {
        int lanes = blur.Fft.Lanes;
        (int line, int position) = Math.DivRem(frequency, blur.Fft.Width);
        (int block, int lane) = Math.DivRem(line, lanes);
        ReadOnlySpan<float> parts = blur.Response(block)[((2 * position * lanes) + lane)..];
        return (parts[0] * parts[0]) + (parts[lanes] * parts[lanes]);
    }

    private double Between((double First, double Last) ends, int round) =>
        ends.First * Math.Pow(ends.Last / ends.First, round / (Count - 1.0));

    // How far the scene may lie from its anchor.
    private double Doubt(int round) =>
        Between(FittedDoubt, round) * model.Gradient * Math.Pow(noise / model.Gradient, FittedDoubtPower);
}
