namespace TensorKaczmarz.Restoration;

/// <summary>R(x) = λ·‖w·∇x‖²/2 + μ·‖w·∇²x‖²/2: Tikhonov on the gradient. It is quadratic, so it needs no split.</summary>
internal sealed class SmoothPrior : IPrior
{
    // The Bayesian λ and μ, σ²/S and σ²·b/S, are multiplied by these. Fitted as docs/restoration.md tells under "Measured".
    private const double FittedStrength = 0.5;
    private const double FittedStiffness = 0.5;

    private readonly SceneModel scene;
    private readonly PriorWeights weights;

    public SmoothPrior(SceneModel scene, double? strength)
    {
        double ratio = scene.Noise / scene.Gradient;
        this.scene = scene;
        weights = PriorWeights.Settle(scene, FittedStrength * ratio * ratio, strength, FittedStiffness);
    }

    // A quadratic prior's λ has no unit.
    public double Strength => weights.Strength;

    public double Penalty => weights.Strength;

    public Quadratic QuadraticFor(int component)
    {
        double w = scene.Weights[component];
        return new Quadratic(Gradient: weights.Strength * w * w, Curvature: weights.Stiffness * w * w);
    }
}
