using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// R(x) = λ·Σ huber(g) + μ·‖w·∇²x‖²/2, where g is the length of w·∇x over all axes and components (Rudin, Osher and Fatemi).
/// </summary>
internal sealed class TotalVariationPrior : IPrior
{
    // The Bayesian λ and μ, σ²/√S and σ²·b/S, are multiplied by the first two. Huber's function turns from a parabola into a
    // line at the third times √S. Fitted as docs/restoration.md tells under "Measured".
    private const double FittedStrength = 0.7;
    private const double FittedStiffness = 0.1;
    private const double FittedCorner = 0.08;

    private readonly SceneModel scene;
    private readonly PriorWeights weights;

    public TotalVariationPrior(SceneModel scene, double? strength)
    {
        double ratio = scene.Noise / scene.Gradient;
        double estimate = FittedStrength * scene.Noise * ratio * Math.Cbrt(scene.Weights.Length);
        this.scene = scene;
        weights = PriorWeights.Settle(scene, estimate, strength / scene.Range, FittedStiffness);
    }

    public double Strength => weights.Strength * scene.Range;

    // With this ρ the split shrinks by the typical gradient.
    public double Penalty => weights.Strength / scene.Gradient;

    public Quadratic QuadraticFor(int component)
    {
        double w = scene.Weights[component];
        return new Quadratic(Gradient: Penalty * w * w, Curvature: weights.Stiffness * w * w, Target: Penalty * w);
    }

    public IPriorSplit Split(SceneGrid grid, Arena arena) =>
        new GradientSplit(grid, scene.Weights, weights.Strength / Penalty, FittedCorner * scene.Gradient, arena);
}
