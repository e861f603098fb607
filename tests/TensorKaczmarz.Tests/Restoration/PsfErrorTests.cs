namespace TensorKaczmarz.Tests.Restoration;

public sealed class PsfErrorTests
{
    private const double Noise = 0.002;

    [Fact]
    public void A_PSF_that_is_a_little_wrong_counts_as_noise_and_an_exact_one_does_not()
    {
        Psf given = Path([1, 1, 1, 1, 1, 1, 1, 1, 1]);
        (NamedArray sharp, NamedArray exact) = Captures.Take(given, Noise, Captures.Leaves);
        NamedArray strayed = Captures.Take(Path([0.6, 1.2, 1, 0.8, 1.3, 1, 0.9, 1.3, 0.7]), Noise, Captures.Leaves).Observed;
        double Error(NamedArray observed, double? noise) =>
            Deblurring.Restore(observed, given, new() { Noise = noise }).Data.ErrorFrom(sharp);

        Expect.AtMost(Error(exact, null), 1.02 * Error(exact, Noise));
        Expect.AtMost(Error(strayed, null), 0.8 * Error(strayed, Noise));
    }

    // A bent path, with a weight for each of its steps.
    private static Psf Path(double[] weights)
    {
        var values = new double[3, weights.Length];
        for (int step = 0; step < weights.Length; step++)
        {
            values[step < 6 ? 1 : 2, step] = weights[step];
        }

        return Psf.FromArray(values);
    }
}
