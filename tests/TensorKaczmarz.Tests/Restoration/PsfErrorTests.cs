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

    [DataFact]
    public void Fine_texture_under_an_exact_Gaussian_is_not_taken_for_its_error()
    {
        Tensor3 wall = Picture.Read(Places.Data("kodak/kodim01.png")).ToTensor()[110.., 110.., ..];
        var weights = new double[11, 11];
        for (int at = 0; at < weights.Length; at++)
        {
            weights[at / 11, at % 11] = Math.Exp(-(Math.Pow((at / 11) - 5, 2) + Math.Pow((at % 11) - 5, 2)) / (2 * 1.6 * 1.6));
        }

        double sum = weights.Cast<double>().Sum();
        double Blurred(int y, int x, int _) =>
            Enumerable.Range(0, 121).Sum(at => weights[at / 11, at % 11] * wall[y + (at / 11), x + (at % 11), 1]) / sum;
        Tensor3 observed = Tensor3.Create(270, 270, 1, Blurred) + (0.008 * Tensor3.Random(270, 270, 1, seed: 1));
        RestoreResult result = Deblurring.Restore(new NamedArray(observed.Values, "yx", 270, 270), Psf.FromArray(weights));
        Expect.Close(0.008, result.Parts[0].Noise, 0.05);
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
