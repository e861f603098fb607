using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Minimises D(H·x) + R(x) by ADMM, for any data term D and prior R. Each hands the loop a target, P for H·x and Q for x.
/// What is left for x is a least-squares problem: one division at each frequency.
/// </summary>
internal sealed class Admm
{
    private const int Budget = 1000;

    // A round of refinement fits x to the data in so many steps, under this ρ. Both were fitted with the patch prior's numbers.
    private const int FittedStepsPerRound = 5;
    private const double FittedRefiningPenalty = 0.4;

    private readonly SceneGrid grid;
    private readonly IDataTerm data;
    private readonly IPrior prior;
    private readonly IPriorSplit? split;
    private readonly Settling settling;
    private readonly bool onlyMarginIterates;

    // H·x and x, which the terms replace with P and Q.
    private readonly FloatBuffer[] blurred;
    private readonly FloatBuffer[] scene;

    public Admm(SceneGrid grid, SceneModel model, IDataTerm data, IPrior prior, Arena arena)
    {
        this.grid = grid;
        this.data = data;
        this.prior = prior;
        blurred = grid.Planes(model.Weights.Length, arena);
        scene = grid.Planes(model.Weights.Length, arena);
        split = prior.Split(grid, arena);

        // Under a quadratic prior and even data only the margin takes iterating, and x is not needed until the end.
        onlyMarginIterates = split is null && data.TrustsAllAlike;
        settling = onlyMarginIterates
            ? Settling.OfMargin(grid, blurred, model)
            : Settling.OfScene(grid, scene, model, data.Determines);
    }

    /// <summary>The data term's ρ that balances a prior's.</summary>
    public static double DataPenaltyFor(IPrior prior) => Math.Min(1, Math.Sqrt(prior.Penalty));

    /// <summary>x, with a plane for each component, and how the run ended.</summary>
    public (FloatBuffer[] Scene, int Iterations, bool Converged) Run(RestoreOptions options)
    {
        Start();
        for (int iteration = 1; ; iteration++)
        {
            options.CancellationToken.ThrowIfCancellationRequested();

            // x ← argmin ρ·‖H·x − P‖²/2 + quadratic(x) − ⟨Q, x⟩
            SolveForScene(data.Penalty, prior.QuadraticFor, needsScene: !onlyMarginIterates);

            settling.Measure();
            if (settling.HasSettled || iteration == Budget)
            {
                Finish();
                return (scene, iteration, settling.HasSettled);
            }

            options.OnProgress?.Invoke(settling.Progress);

            // P ← the data term's proximal step from H·x, reflected
            data.Update(blurred);

            // Q ← the prior's proximal step from x, reflected
            split?.Update(scene);
        }
    }

    /// <summary>Takes the x that a run ended on through a prior's second stage.</summary>
    public void Refine(IRefinement refinement, Arena arena, Action<double>? onProgress)
    {
        FloatBuffer[] anchor = grid.Planes(scene.Length, arena);
        Copy(scene, anchor);
        refinement.Start(scene);
        data.Resume(FittedRefiningPenalty, blurred);
        for (int round = 0; round < refinement.Rounds; round++)
        {
            double[] firmness = [.. scene.Select((_, component) => refinement.Firmness(round, component))];
            Quadratic Tether(int component) => new(Value: firmness[component], Target: firmness[component]);

            // x ← argmin D(H·x) + firmness·‖x − anchor‖²/2
            for (int step = 0; step < FittedStepsPerRound; step++)
            {
                data.Update(blurred);
                Copy(anchor, scene);
                SolveForScene(data.Penalty, Tether, needsScene: true);
            }

            refinement.Step(round, scene, anchor);
            onProgress?.Invoke((round + 1.0) / refinement.Rounds);
        }
    }

    private static void Copy(FloatBuffer[] sources, FloatBuffer[] targets)
    {
        foreach ((FloatBuffer source, FloatBuffer target) in sources.Zip(targets))
        {
            source.Span.CopyTo(target.Span);
        }
    }

    // The first x is the data itself.
    private void Start()
    {
        data.Start(blurred);
        Copy(blurred, scene);
        split?.Start(scene);
    }

    // Once the data is complete, one division gives the x of a quadratic prior exactly.
    private void Finish()
    {
        if (onlyMarginIterates)
        {
            data.Impose(blurred);
            SolveForScene(penalty: 1, prior.QuadraticFor, needsScene: true);
        }
    }

    // x = (ρ·conj(H)·P + Target·Q)/(ρ·|H|² + Value + Gradient·|∇|² + Curvature·|∇|⁴)
    private void SolveForScene(double penalty, Func<int, Quadratic> quadraticFor, bool needsScene)
    {
        GridFft fft = grid.Fft;
        BlurGrid blur = grid.Frequencies;
        int outputs = needsScene ? 2 : 1;
        for (int component = 0; component < scene.Length; component++)
        {
            Quadratic quadratic = quadraticFor(component);
            int inputs = quadratic.Target == 0 ? 1 : 2;
            var division = new SpectralDivision(
                Target: (float)(quadratic.Target / penalty),
                Value: (float)(quadratic.Value / penalty),
                Gradient: (float)(quadratic.Gradient / penalty),
                Curvature: (float)(quadratic.Curvature / penalty),
                Scale: 1f / fft.Rows / fft.Width
            );

            FloatBuffer[] planes = [blurred[component], scene[component]];
            Array.ForEach(planes[..inputs], plane => fft.RunLeadingAxes(plane, inverse: false));
            fft.Filter(planes[0], planes[1], inputs, outputs, (block, p, q) =>
                division.Apply(p, q, blur.Response(block), blur.LaneRoughness(block), blur.Roughness)
            );
            Array.ForEach(planes[..outputs], plane => fft.RunLeadingAxes(plane, inverse: true));
        }
    }
}
