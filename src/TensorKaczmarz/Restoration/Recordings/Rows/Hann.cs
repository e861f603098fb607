namespace TensorKaczmarz.Restoration;

/// <summary>The window sin², sampled between its zeros. Its squares at a quarter of its length apart sum to 3/2.</summary>
internal static class Hann
{
    public static double At(int t, int length) => (1 - double.CosPi(((2.0 * t) + 1) / length)) / 2;

    public static double[] Of(int length) => [.. Enumerable.Range(0, length).Select(t => At(t, length))];
}
