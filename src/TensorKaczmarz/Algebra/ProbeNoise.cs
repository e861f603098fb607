namespace TensorKaczmarz.Algebra;

/// <summary>Standard Gaussian noise that a solver makes for itself, to see what its system does to noise.</summary>
internal static class ProbeNoise
{
    // Fixed, so that a solve repeats exactly, and far from the seeds that users pick, whose data it must not resemble.
    private const int FirstSeed = 1_618_033_989;

    public static Tensor3 Of(int rows, int columns, int depth, TubeTransform transform, int draw = 0) =>
        Tensor3.Random(rows, columns, depth, FirstSeed + draw).Reshaped(rows, columns, depth, transform);
}
