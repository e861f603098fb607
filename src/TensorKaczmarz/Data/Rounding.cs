namespace TensorKaczmarz.Data;

internal static class Rounding
{
    /// <summary>Rounding to steps of q leaves errors of deviation q/√12. This is that deviation for whole numbers.</summary>
    public static readonly double Noise = 1 / Math.Sqrt(12);
}
