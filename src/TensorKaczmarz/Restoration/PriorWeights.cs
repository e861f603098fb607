namespace TensorKaczmarz.Restoration;

/// <summary>
/// The prior's numbers, in the units of an <see cref="Observation{T}"/>. With g the length of the gradient over all axes and
/// components, each component's times its weight, the prior is Strength·Σ g²/2, or Strength·Σ huber(g).
/// </summary>
/// <param name="Kind">Which of the two.</param>
/// <param name="Noise">σ</param>
/// <param name="Strength">λ</param>
/// <param name="Stiffness">μ, the weight of a further μ·‖∇²x‖²/2, which keeps slopes from breaking into steps.</param>
/// <param name="Corner">The g at which Huber's function turns from a parabola into a line.</param>
/// <param name="Gradient">The typical size of the first component's gradient.</param>
/// <param name="Weights">Components that vary less are held more firmly.</param>
internal sealed record PriorWeights(
    Prior Kind,
    double Noise,
    double Strength,
    double Stiffness,
    double Corner,
    double Gradient,
    double[] Weights
)
{
    /// <summary>
    /// Each weight is the Bayesian one for the measured scene, σ²/S or σ²/√S, times a constant. The constants were fitted on
    /// eighteen pairings of photo, blur and noise; see docs/restoration.md.
    /// </summary>
    public static PriorWeights From(RestoreOptions options, double noise, double[] roughness, double stiffness, double range)
    {
        const double LargestWeight = 20,
            LeastGradientOverNoise = 0.02,
            CornerOverGradient = 0.08;
        bool smooth = options.Prior == Prior.Smooth;
        double gradient = Math.Max(roughness.Max(), LeastGradientOverNoise * noise),
            ratio = noise / gradient;
        double[] weights = [.. roughness.Select(own => Math.Clamp(gradient / own, 1, LargestWeight))];
        double estimate = smooth ? 0.5 * ratio * ratio : 0.7 * noise * ratio * Math.Cbrt(weights.Length);
        double bending = (0.025 * ratio * ratio) + ((smooth ? 0.5 : 0.1) * stiffness * noise * noise);

        // A strength of 0 would divide by the zeros of H.
        double strength = Math.Clamp(options.Strength / (smooth ? 1 : range) ?? estimate, 1e-4 * estimate, 1e8 * estimate);
        return new PriorWeights(
            options.Prior,
            noise,
            strength,
            bending * strength / estimate,
            CornerOverGradient * gradient,
            gradient,
            weights
        );
    }

    /// <summary>λ for data of this range. A quadratic prior's has no unit.</summary>
    public double StrengthIn(double range) => Kind == Prior.Smooth ? Strength : Strength * range;
}
