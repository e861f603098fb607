using TensorKaczmarz.IO;
using TensorKaczmarz.Kernels;
using static TensorKaczmarz.Tests.Captures;
using static TensorKaczmarz.Tests.Shaken;

namespace TensorKaczmarz.Tests.Restoration;

/// <summary>Estimating a PSF, and leaving alone the pictures that have none.</summary>
public sealed class UnknownBlurTests
{
    private static readonly PsfEstimate Found = Deblurring.EstimatePsf(Grey.Observed);

    private static readonly Dictionary<string, Func<NamedArray>> WithoutOneBlur = new()
    {
        ["sharp"] = () => Steady,
        ["half blurred"] = () => Grey.Observed.Map((value, at) => at % Side < Side / 2 ? Steady.Samples[at] : value),
        ["sharp subject"] = () =>
            Grey.Observed.Map((value, at) => double.Hypot((at / Side) - 60, (at % Side) - 70) < 32 ? Steady.Samples[at] : value),
        ["noise"] = () => Steady.Map((_, _) => 0.5).WithNoise(0.1),
        ["slope"] = () => Steady.Map((_, at) => at % Side),
        ["blank"] = () => Steady.Map((_, _) => 0.5),
        ["missing"] = () => Steady.Map((_, _) => double.NaN),
        ["tiny"] = () => NoisyScenes.Clean("yx", 20, 300),
        ["one row"] = () => NoisyScenes.Clean("yx", 1, 300),
    };

    [Theory]
    [InlineData(5, 1)]
    [InlineData(13, 3)]
    [InlineData(17, 1)]
    public void A_shake_is_found_at_its_own_size_and_centred(int side, int channels)
    {
        PsfEstimate estimate = Deblurring.EstimatePsf(Take(Bent(side), Noise, Leaves, channels).Observed);
        Assert.Equal(BlurVerdict.Blurred, estimate.Verdict);
        Assert.InRange(Likeness(estimate.Psf, Bent(side)), 0.8, 1);

        Tensor3 weights = estimate.ToTensor();
        Assert.InRange(weights.Columns, side, (2 * side) + 1);
        Assert.All(weights.Values, weight => Assert.InRange(weight, 0, 1));
        double column = weights.Values.Select((weight, at) => weight * (at % weights.Columns)).Sum();
        Assert.InRange(column - (weights.Columns / 2), -0.5, 0.5);
    }

    [Fact]
    public void Restoring_with_it_is_restoring_with_the_estimate()
    {
        RestoreResult result = Deblurring.Restore(Grey.Observed, Psf.Auto);
        Assert.Equal(Deblurring.Restore(Grey.Observed, Found.Psf).Data.ToArray(), result.Data.ToArray());
        Assert.Equal(BlurVerdict.Blurred, result.Estimate?.Verdict);
        Assert.Contains("estimated", Assert.Single(result.Notes));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("sharp", BlurVerdict.Sharp)]
    [InlineData("half blurred", BlurVerdict.Sharp, BlurVerdict.Unexplained)]
    [InlineData("sharp subject", BlurVerdict.Sharp, BlurVerdict.Unexplained)]
    [InlineData("noise", BlurVerdict.TooLittleDetail)]
    [InlineData("slope", BlurVerdict.TooLittleDetail)]
    [InlineData("blank", BlurVerdict.TooLittleDetail)]
    [InlineData("missing", BlurVerdict.TooLittleDetail)]
    [InlineData("tiny", BlurVerdict.TooLittleDetail)]
    [InlineData("one row", BlurVerdict.TooLittleDetail)]
    public void Without_one_blur_a_picture_comes_back_unchanged(string name, params BlurVerdict[] verdicts)
    {
        NamedArray picture = WithoutOneBlur[name]();
        RestoreResult result = Deblurring.Restore(picture, Psf.Auto);
        Assert.Contains(result.Estimate!.Verdict, verdicts);
        Assert.Equal(picture.ToArray(), result.Data.ToArray());
        Assert.Contains("unchanged", Assert.Single(result.Notes));
    }

    [Fact]
    public void Gaps_a_mask_hot_pixels_and_a_clipped_lamp_are_left_out()
    {
        static double Lit(int[] point, int channel) => point is [30, 90] ? 200 : Leaves(point, channel);
        static bool IsStamped(int at) => at / Side is > 100 and < 112 && at % Side is > 70 and < 110;
        static double Flawed(double value, int at)
        {
            if (at % 53 == 0 || (at / Side is > 60 and < 72 && at % Side < 12))
            {
                return double.NaN;
            }

            return IsStamped(at) ? at / 3 % 2 : Math.Min(1, value + (at % 997 == 0 ? 0.35 : 0));
        }

        NamedArray flawed = Take(Shaken.Path, Noise, Lit).Observed.Map(Flawed);
        PsfEstimate estimate = Deblurring.EstimatePsf(flawed, new() { Mask = flawed.Map((_, at) => IsStamped(at) ? 1 : 0) });
        Assert.Equal(BlurVerdict.Blurred, estimate.Verdict);
        Assert.InRange(Likeness(estimate.Psf, Shaken.Path), 0.8, 1);
    }

    [Fact]
    public void A_large_picture_is_judged_where_it_has_edges()
    {
        // The scene lies in one corner, and fades into a plain ground. The fade is not blurred, which costs some likeness.
        const int Wide = 640;
        static double Fade(int index) => Math.Pow(double.SinPi(Math.Min(0.5, Math.Min(index, Side - 1 - index) / 24.0)), 2);
        double At(int y, int x) => y < 0 || x < 0 ? 0 : (Grey.Observed[y, x, 0] - 0.35) * Fade(y) * Fade(x);

        NamedArray large = NoisyScenes.Create("yx", [Wide, Wide], at => At(at('y') - Wide + Side, at('x') - Wide + Side));
        PsfEstimate estimate = Deblurring.EstimatePsf(large.WithNoise(0.001));
        Assert.Equal(BlurVerdict.Blurred, estimate.Verdict);
        Assert.InRange(Likeness(estimate.Psf, Shaken.Path), 0.7, 1);
    }

    [Theory]
    [InlineData(1e150)]
    [InlineData(1e-150)]
    public void The_unit_does_not_matter(double unit)
    {
        Psf scaled = Deblurring.EstimatePsf(Grey.Observed.Map((value, _) => unit * value)).Psf;
        Assert.InRange(Likeness(scaled, Found.Psf), 0.99, 1.01);
    }

    [Fact]
    public void One_thread_gives_the_same_bits()
    {
        using Workers.LimitScope one = Workers.Limit(1);
        Assert.Equal(Found.Psf.Values, Deblurring.EstimatePsf(Grey.Observed).Psf.Values);
    }

    [Fact]
    public void Frames_must_share_their_blur()
    {
        static NamedArray Film(NamedArray second) => new([.. Grey.Observed.ToArray(), .. second.ToArray()], "tyx", 2, Side, Side);

        Assert.Equal(Found.Psf.Values, Deblurring.EstimatePsf(Film(Grey.Observed.WithNoise(Noise))).Psf.Values);
        Assert.Equal(BlurVerdict.Unexplained, Deblurring.EstimatePsf(Film(Steady)).Verdict);
    }

    [Fact]
    public void Signals_volumes_and_letters_are_refused()
    {
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(new double[500], Psf.Auto), "signal", "Give the PSF");
        Expect.Refused<ArgumentException>(() => Deblurring.EstimatePsf(NoisyScenes.Clean("zyx", 4, 60, 60)), "volume");
        Expect.Refused<ArgumentException>(() => Psf.Auto.WithAxes("y"), "estimated");
    }

    [Fact]
    public void It_can_be_cancelled_midway()
    {
        using var source = new CancellationTokenSource();
        var options = new RestoreOptions { CancellationToken = source.Token, OnProgress = _ => source.Cancel() };
        Assert.ThrowsAny<OperationCanceledException>(() => Deblurring.EstimatePsf(Grey.Observed, options));
    }

    [DataFact]
    public void The_moving_clock_has_a_long_and_nearly_level_PSF()
    {
        PsfEstimate estimate = Deblurring.EstimatePsf(ArrayFile.Read(Places.Data("photos/clock_motion.png")).Data);
        Assert.InRange(Enumerable.Range(-3, 7).Max(degrees => Likeness(estimate.Psf, Psf.Motion(36, degrees))), 0.7, 1);
    }
}
