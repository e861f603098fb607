namespace TensorKaczmarz.Restoration;

internal static class Tune
{
    public static readonly Dictionary<string, double> V = [];
    public static double G(string n, double d) => V.TryGetValue(n, out double v) ? v : d;
}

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
internal sealed record PriorWeights(Prior Kind, double Noise, double Strength, double Stiffness, double Corner, double Gradient, double[] Weights)
{
    public static PriorWeights From(RestoreOptions options, double noise, double[] roughness, int axes, double range)
    {
        double gradient = Math.Max(roughness.Max(), Tune.G("floor", 0.02) * noise);
        bool smooth = options.Prior == Prior.Smooth;
        double[] weights = [.. roughness.Select(own => Math.Pow(Math.Clamp(gradient / own, 1, Tune.G("wmax", 20)), Tune.G("wp", 1)))];
        double ratio = noise / gradient;
        double estimate = smooth ? Tune.G("ls", 1) * ratio * ratio : Tune.G("l", 0.5) * noise * Math.Pow(ratio, Tune.G("lp", 1)) * Math.Pow(weights.Length, Tune.G("lc", 0));
        double strength = options.Strength is double given ? given / (smooth ? 1 : range) : estimate;
        return new PriorWeights(options.Prior, noise, Math.Clamp(strength, 1e-4 * estimate, 1e8), Tune.G("q", 0) * ratio * ratio * Math.Pow(ratio, Tune.G("qp", 0)) * strength / estimate, Tune.G("d", 0.3) * gradient, gradient, weights);
    }

    /// <summary>λ for data of this range. A quadratic prior's has no unit.</summary>
    public double StrengthIn(double range) => Kind == Prior.Smooth ? Strength : Strength * range;
}
