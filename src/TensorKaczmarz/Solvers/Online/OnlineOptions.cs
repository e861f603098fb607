using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>What an <see cref="OnlineLeastSquares"/> remembers, and where it starts.</summary>
public sealed record OnlineOptions
{
    /// <summary>
    /// The factor by which each new slice multiplies the weight of all earlier ones. The memory is about 1/(1 − Forgetting)
    /// slices. The default of 1 forgets nothing.
    /// </summary>
    public double Forgetting
    {
        get;
        init => field = Setting.Fraction(value, nameof(Forgetting));
    } = 1;

    /// <summary>
    /// The λ of a penalty λ‖X − Start‖², which is never forgotten. With a <see cref="Window"/> it is on each step instead.
    /// </summary>
    public double Ridge
    {
        get;
        init => field = Setting.NonNegative(value, nameof(Ridge));
    }

    /// <summary>X before the first slice; zero by default. Of equally good solutions, the nearest to it is taken.</summary>
    public Tensor3? Start { get; init; }

    /// <summary>
    /// For many columns: keep only this many slices, and project X on their solutions as each arrives. Memory then grows with
    /// N₂ rather than its square, but X only approaches the solution. Null keeps the exact one.
    /// </summary>
    public int? Window
    {
        get;
        init => field = Setting.Require(value, value is null or > 0, nameof(Window), "at least 1");
    }

    /// <summary>The transform that all the tensors are under; the t-product's by default.</summary>
    public TubeTransform Transform
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Transform));
    } = TubeTransform.Fourier;
}
