namespace TensorKaczmarz.Kernels;

internal static class Precision
{
    /// <summary>ε, the gap between 1 and the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;
}
