namespace TensorKaczmarz.Restoration;

/// <summary>The two weights of a prior on the gradient, in the units of an <see cref="Observation"/>.</summary>
/// <param name="Strength">λ</param>
/// <param name="Stiffness">μ, the weight of a further μ·‖∇²x‖²/2, which keeps slopes from breaking into steps.</param>
internal readonly record struct PriorWeights(double Strength, double Stiffness)
{
    // μ holds this many times σ²/S even in a rough scene. Fitted as docs/restoration.md tells under "Measured".
    private const double FittedLeastBending = 0.025;

    // A given λ stays within these multiples of the estimate. A λ of 0 would divide by the zeros of H.
    private const double LeastOverEstimate = 1e-4;
    private const double MostOverEstimate = 1e8;

    /// <param name="scene">What was measured.</param>
    /// <param name="estimate">The λ that suits the scene.</param>
    /// <param name="given">The caller's λ, which μ then follows in proportion.</param>
    /// <param name="stiffnessShare">The share of the scene's measured stiffness that goes into μ.</param>
    public static PriorWeights Settle(SceneModel scene, double estimate, double? given, double stiffnessShare)
    {
        double ratio = scene.Noise / scene.Gradient;
        double bending = (FittedLeastBending * ratio * ratio) + (stiffnessShare * scene.Stiffness * scene.Noise * scene.Noise);
        double strength = Math.Clamp(given ?? estimate, LeastOverEstimate * estimate, MostOverEstimate * estimate);
        return new PriorWeights(strength, bending * strength / estimate);
    }
}
