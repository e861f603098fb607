namespace TensorKaczmarz.Restoration;

internal static class Cosines
{
    /// <summary>An entry of the orthonormal cosine transform of this length.</summary>
    public static double At(int frequency, int place, int length) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / length) * Math.Cos(Math.PI * frequency * (place + 0.5) / length);
}
