namespace TensorKaczmarz.ML;

/// <summary>Computes from an observation, unless it is the same as the one before. It is safe to share between threads.</summary>
/// <param name="compute">It may overwrite what it is given.</param>
internal sealed class LastResult(Func<double[], double[]> compute)
{
    private readonly Lock gate = new();
    private double[] observed = [];
    private double[] result = [];

    public double[] Of(double[] observation)
    {
        lock (gate)
        {
            if (!observation.AsSpan().SequenceEqual(observed))
            {
                result = compute([.. observation]);
                observed = [.. observation];
            }

            return result;
        }
    }
}
