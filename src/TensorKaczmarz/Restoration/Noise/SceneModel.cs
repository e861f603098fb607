namespace TensorKaczmarz.Restoration;

/// <summary>What was measured of the noise and of the sharp scene, in the units of an <see cref="Observation"/>.</summary>
internal sealed class SceneModel
{
    // These two keep a flat scene, and a component that is nearly empty, from getting weights without limit.
    private const double LeastGradientOverNoise = 0.02;
    private const double LargestWeight = 20;

    /// <param name="noise">σ</param>
    /// <param name="gradients">The typical size of each component's gradient.</param>
    /// <param name="stiffness">The scene's measured stiffness.</param>
    /// <param name="range">The unit of the components, in the caller's units.</param>
    public SceneModel(double noise, double[] gradients, double stiffness, double range)
    {
        Noise = noise;
        Stiffness = stiffness;
        Range = range;
        Gradient = Math.Max(gradients.Max(), LeastGradientOverNoise * noise);
        Weights = [.. gradients.Select(own => Math.Clamp(Gradient / own, 1, LargestWeight))];
    }

    /// <summary>σ, the deviation of the noise.</summary>
    public double Noise { get; }

    /// <summary>√S, the typical size of the gradient in the component that varies most.</summary>
    public double Gradient { get; }

    /// <summary>b/S, where the scene's power falls as S/(|∇|² + b·|∇|⁴).</summary>
    public double Stiffness { get; }

    /// <summary>For each component, how many times less it varies than that one. A prior holds it so much more firmly.</summary>
    public double[] Weights { get; }

    /// <summary>The unit of the components, in the caller's units.</summary>
    public double Range { get; }
}
