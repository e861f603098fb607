using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Plug-and-play ADMM (Venkatakrishnan, Bouman and Wohlberg) whose denoiser is one <see cref="PatchSweep"/>, with the last
/// round's result as its pilot. It allows for less noise in each round, and its groups differ, so their errors average out.
/// </summary>
internal sealed class PatchRefinement : IRefinement
{
    // The share of ADMM's dual u that a round hands on. Fitted with the numbers of PatchRounds.
    private const float FittedMemory = 0.6f;

    // The four below, and the anchor.
    private const int PlanesPerComponent = 5;

    private readonly SceneGrid grid;
    private readonly ZeroFloor? floor;
    private readonly PatchRounds rounds;
    private readonly SceneWindow window;

    // The denoiser's input v and its last result z; and the sums and their weights that make the next.
    private readonly float[][] input;
    private readonly float[] weights;
    private float[][] denoised;
    private float[][] sums;

    // One for each of the leading components.
    private readonly float[][] guides;

    /// <param name="grid">The grid.</param>
    /// <param name="model">What was measured.</param>
    /// <param name="strength">A factor on the prior's weight.</param>
    /// <param name="floor">What the scene must stay above, if anything.</param>
    public PatchRefinement(SceneGrid grid, SceneModel model, double strength, ZeroFloor? floor)
    {
        this.grid = grid;
        this.floor = floor;
        rounds = new PatchRounds(grid, model, strength);
        window = new SceneWindow(grid);
        double planes = (PlanesPerComponent * model.Weights.Length) + 1;
        MemoryGuard.Require(window.Grid.Length, "The prior of patches", "Use tv, or cut the data into parts.", planes / 2);
        float[][] NewPlanes() => [.. model.Weights.Select(_ => window.Grid.NewPlane())];

        input = NewPlanes();
        denoised = NewPlanes();
        sums = NewPlanes();
        guides = [.. model.Weights.Take(PatchSweep.MostGuides).Select(_ => window.Grid.NewPlane())];
        weights = window.Grid.NewPlane();
    }

    public int Rounds => rounds.Count;

    public double Firmness(int round, int component) => rounds.Firmness(round, component);

    public void Start(FloatBuffer[] scene)
    {
        for (int component = 0; component < scene.Length; component++)
        {
            window.Read(scene[component], denoised[component]);
        }
    }

    public void Step(int round, FloatBuffer[] scene, FloatBuffer[] anchor)
    {
        for (int component = 0; component < scene.Length; component++)
        {
            // v ← x + u, where u = z − anchor
            window.Read(scene[component], input[component]);
            window.Read(anchor[component], sums[component]);
            AddDifference(input[component], 1, denoised[component], sums[component]);

            // pilot ← z + freshness·(v − z)
            AddDifference(denoised[component], rounds.Freshness(round), input[component], denoised[component]);
        }

        // z ← denoise(v), above the floor
        Denoise(round, scene);

        for (int component = 0; component < scene.Length; component++)
        {
            // anchor ← z − u, where u = memory·(v − z). Beyond the window it follows x.
            denoised[component].CopyTo(sums[component], 0);
            AddDifference(sums[component], FittedMemory, denoised[component], input[component]);
            scene[component].Span.CopyTo(anchor[component].Span);
            window.Write(sums[component], anchor[component]);
        }
    }

    // target += share·(plus − minus)
    [MethodImpl(Simd.Hot)]
    private static void AddDifference(float[] target, float share, float[] plus, float[] minus)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += share * (plus[i] - minus[i]);
        }
    }

    private void Denoise(int round, FloatBuffer[] scene)
    {
        Array.Clear(weights);
        Array.ForEach(sums, Array.Clear);
        var noisy = new NoisyPlanes(window.Grid, input, rounds.Variances(round));
        float[][]? pilot = rounds.IsGuided(round) ? denoised : null;
        for (int component = 0; component < guides.Length; component++)
        {
            MatchingGuide.Write(window.Grid, input[component], (pilot ?? input)[component], guides[component]);
        }

        new PatchSweep(noisy, rounds.Pass(round) with { Guides = guides }, pilot, sums, weights).Run(_ => { });
        (denoised, sums) = (sums, denoised);
        for (int component = 0; component < scene.Length; component++)
        {
            window.Write(denoised[component], scene[component]);
        }

        if (floor is not null)
        {
            grid.ForEachLineRange((first, end) => Raise(floor, scene, first, end));
            Start(scene);
        }
    }

    private void Raise(ZeroFloor floor, FloatBuffer[] scene, int first, int end)
    {
        int width = grid.Fft.Width;
        using Arena arena = Arena.Borrow();
        Span<float> rises = arena.Floats(scene.Length * width).Span;
        for (int line = first; line < end; line++)
        {
            floor.RiseOf(scene, line, rises);
            for (int component = 0; component < scene.Length; component++)
            {
                SplitKernels.Mix(grid.Line(scene[component], line), 1, rises.Slice(component * width, width), 1);
            }
        }
    }
}
