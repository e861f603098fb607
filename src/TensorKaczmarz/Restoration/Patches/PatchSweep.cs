using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Runs one pass: groups patches all over the data, filters each group, and averages the patches back.</summary>
internal sealed class PatchSweep
{
    // Tiles that run at once are a whole tile apart, which is more than two groups reach. So each point's sum is added up in
    // the same order on any number of threads.
    private const int TileSide = 64;

    // A guess at the arithmetic for a point of a component, which decides whether threads are worth starting.
    private const double StepsPerValue = 3e4;

    // A brightness without noise still needs a ridge.
    private const float LeastGain = 1e-6f;

    // The strongest few components tell patches apart. Once there is a pilot, the first of a few colours does as well,
    // and blotches of correlated noise in the others would be matched with one another.
    public const int MostGuides = 3;

    private readonly PlaneGrid grid;
    private readonly PatchPass pass;
    private readonly float[]? gains;
    private readonly float[][] guides;

    /// <param name="components">The data, as far as it has been denoised.</param>
    /// <param name="pass">What to do.</param>
    /// <param name="pilot">The last pass's result. Null for the first.</param>
    /// <param name="sums">Planes of zeros, which take the result.</param>
    /// <param name="weights">One more.</param>
    public PatchSweep(NoisyPlanes components, PatchPass pass, float[][]? pilot, float[][] sums, float[] weights)
    {
        this.pass = pass;
        grid = components.Grid;
        gains = components.Gains;
        Input = components.Planes;
        Pilot = pilot ?? Input;
        bool colorsHelp = pilot is null && components.IsWhite;
        int guideCount = colorsHelp || Input.Length > NoiseMeter.MostColors ? Math.Min(MostGuides, Input.Length) : 1;
        guides = pass.Guides ?? Pilot[..guideCount];
        Sums = sums;
        Weights = weights;
        Patch = new PatchShape(grid, pass.Patch);
        Noise = [.. components.Variances.Select(octaves => new PatchNoise(octaves, Patch))];
        GroupSize = Math.Min(pass.GroupSize, new PatchMatcher(grid, Patch, pass.Search).Candidates);
        Ridge = (float)(pass.Ridge * pass.Kept * pass.Kept * Patch.Points);

        // Taking out the mean costs one patch's worth of freedom.
        Shrinker = pilot is null ? new SingularValueShrinker((GroupSize - 1.0) / Patch.Points) : null;
    }

    public PatchShape Patch { get; }

    public int GroupSize { get; }

    /// <summary>λ for noise of variance 1.</summary>
    public float Ridge { get; }

    public SingularValueShrinker? Shrinker { get; }

    public PatchNoise[] Noise { get; }

    public float[][] Input { get; }

    public float[][] Pilot { get; }

    public float[][] Sums { get; }

    public float[] Weights { get; }

    /// <param name="onProgress">Told the share of this pass that is done, on the calling thread.</param>
    public void Run(Action<double> onProgress)
    {
        int[] slices = Starts(grid.Depth, Patch.Size.Depth, pass.Step.Depth, pass.Shift.Depth);
        int[][] bands = ByTile(Starts(grid.Height, Patch.Size.Height, pass.Step.Height, pass.Shift.Height));
        int[][] columns = ByTile(Starts(grid.Width, Patch.Size.Width, pass.Step.Width, pass.Shift.Width));
        double steps = StepsPerValue * grid.Points * Input.Length;

        const int Phases = 4;
        for (int phase = 0; phase < Phases; phase++)
        {
            (int[] Rows, int[] Columns)[] tiles =
            [
                .. from rows in bands.Where((_, i) => i % 2 == phase / 2)
                from across in columns.Where((_, i) => i % 2 == phase % 2)
                select (rows, across),
            ];
            Workers.For(tiles.Length, steps / Phases, tiles, (tiles, i) => RunTile(slices, tiles[i].Rows, tiles[i].Columns));
            onProgress((phase + 1.0) / Phases);
        }

        foreach (float[] sum in Sums)
        {
            grid.ForEachLine(stepsPerPoint: 4, line => Divide(grid.Line(sum, line), grid.Line(Weights, line)));
        }
    }

    // The first and the last patch lie against the border, so every point is covered.
    private static int[] Starts(int length, int size, int wantedStep, double shift)
    {
        int step = Math.Min(wantedStep, size);
        int back = (int)(shift * step);
        IEnumerable<int> steps = Enumerable.Range(0, Ceiling.Divide(length - size + back, step) + 1);
        return [.. steps.Select(i => Math.Clamp((i * step) - back, 0, length - size)).Distinct()];
    }

    private static int[][] ByTile(int[] starts) => [.. starts.GroupBy(start => start / TileSide).Select(tile => tile.ToArray())];

    [MethodImpl(Simd.Hot)]
    private static void Divide(Span<float> sums, ReadOnlySpan<float> weights)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] /= weights[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RunTile(int[] slices, int[] rows, int[] columns)
    {
        var matcher = new PatchMatcher(grid, Patch, pass.Search);
        var filter = new GroupFilter(this);
        Span<int> places = stackalloc int[GroupSize];
        foreach (int z in slices)
        {
            foreach (int y in rows)
            {
                Cancellation.Check();
                foreach (int x in columns)
                {
                    matcher.Find(guides, z, y, x, places);
                    filter.Run(places, GainOf(places));
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private float GainOf(ReadOnlySpan<int> places)
    {
        if (gains is null)
        {
            return 1;
        }

        float sum = 0;
        foreach (int place in places)
        {
            sum += gains[place + Patch.Centre];
        }

        return Math.Max(sum / places.Length, LeastGain);
    }
}
