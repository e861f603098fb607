namespace TensorKaczmarz.Tests.Cli;

/// <summary>The same slip gets the same answer from <c>tkz denoise</c>, <c>fill</c> and <c>deblur</c>.</summary>
public sealed class RestoringVerbTests : FileTests
{
    private const string Deblur = "deblur --psf gaussian:1";

    public RestoringVerbTests()
    {
        Tensor3 grey = Tensor3.Create(24, 32, 1, (y, x, _) => 0.3 + (0.4 * Math.Sin(y / 6.0) * Math.Sin(x / 6.0)));
        Picture.FromTensor(grey + (0.02 * Tensor3.Random(24, 32, 1, seed: 1))).Save(At("in.png"));
        Picture.FromTensor(Tensor3.Create(24, 32, 1, (y, _, _) => y < 3 ? 1 : 0)).Save(At("mask.png"));
    }

    [Theory]
    [InlineData("fill --mask mask.png -o mask.png")]
    [InlineData("fill --mask mask.png -o out.png --compare mask.png")]
    [InlineData(Deblur + " --mask mask.png -o mask.png")]
    [InlineData(Deblur + " --mask mask.png -o out.png --compare mask.png")]
    [InlineData("deblur --psf mask.png -o mask.png")]
    public void No_output_replaces_a_mask_or_a_psf(string command)
    {
        byte[] before = File.ReadAllBytes(At("mask.png"));
        Assert.Contains("mask.png is named twice", Refusal($"{command} in.png"));
        Assert.Equal(before, File.ReadAllBytes(At("mask.png")));
    }

    [Theory]
    [InlineData("fill")]
    [InlineData(Deblur)]
    public void A_mask_may_be_a_table_and_may_not_mark_everything(string verb)
    {
        static string Row(bool isMarked) => string.Join(',', Enumerable.Repeat(isMarked ? 1 : 0, 32));
        static string Table(int markedRows) => string.Join('\n', Enumerable.Range(0, 24).Select(y => Row(y < markedRows)));

        Write("some.csv", Table(markedRows: 3));
        Write("all.csv", Table(markedRows: 24));
        Assert.Contains("The mask marks 12.5% as gaps", Notes($"{verb} in.png -o out.png --mask some.csv"));
        Assert.Contains("wrong way round", Refusal($"{verb} in.png -o out.png --mask all.csv"));
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData(Deblur)]
    public void A_noise_in_grey_levels_gets_a_note(string verb) =>
        Assert.Contains("--noise counts white as 1, so 25 is more", Notes($"{verb} in.png -o out.png --noise 25"));

    [Fact]
    public void A_factor_given_as_the_priors_weight_gets_a_note()
    {
        Assert.Contains("not a factor as in denoising", Notes($"{Deblur} in.png -o out.png --strength 1.2"));
        Assert.DoesNotContain("not a factor", Notes($"{Deblur} in.png -o out.png --strength 0.005"));
    }

    [Fact]
    public void A_bare_array_far_taller_than_wide_may_be_a_recording()
    {
        var tall = new NamedArray(Tensor3.Random(400, 3, 1, seed: 1).AsSpan().ToArray(), "yx", 400, 3) { AxesAreGuessed = true };
        Assert.Contains("give --axes tc", Denoising.Denoise(tall).Notes[1]);
        Assert.Contains("give --axes tc", Filling.Fill(tall).Notes[1]);
        Assert.Contains("give --axes tc", Deblurring.Restore(tall, Psf.None).Notes[1]);
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(tall, Psf.Gaussian(2)), "tc for a recording");
    }

    [Fact]
    public void Gaps_that_are_left_point_to_filling()
    {
        NamedArray holed = ArrayFile.Read(At("in.png")).Data;
        holed[5, 6] = double.NaN;
        Assert.Contains(Denoising.Denoise(holed).Notes, note => note.Contains("use tkz fill"));
        Assert.Contains(Deblurring.Restore(holed, Psf.Gaussian(1)).Notes, note => note.Contains("use tkz fill"));
    }

    [Theory]
    [InlineData("denoise --strength 0")]
    [InlineData("fill")]
    [InlineData("deblur --psf auto")]
    public void A_jpeg_that_is_not_changed_keeps_its_bytes(string verb)
    {
        Picture.Read(At("in.png")).Save(At("in.jpg"));
        Assert.DoesNotContain("JPEG compression", Notes($"{verb} in.jpg -o out.jpg"));
        Assert.Equal(File.ReadAllBytes(At("in.jpg")), File.ReadAllBytes(At("out.jpg")));
    }

    [Theory]
    [InlineData("denoise --mask mask.png", "It is an option of tkz fill and tkz deblur.")]
    [InlineData(Deblur + " --outliers", "It is an option of tkz fill.")]
    public void A_flag_of_another_verb_is_told_whose_it_is(string command, string hint) =>
        Assert.Contains(hint, Refusal($"{command} in.png -o out.png"));

    [Fact]
    public void Deblur_says_that_it_takes_no_table()
    {
        Write("t.csv", "a,b\n1,2\n3,4\n");
        Assert.Contains("deblur takes no table", Refusal($"{Deblur} t.csv -o out.csv"));
    }

    [Fact]
    public void The_error_of_filling_a_picture_names_its_scale() =>
        Assert.Contains("where white is 255.", Processes.Tkz(Folder, "fill in.png -o out.png --mask mask.png").Output);

    private string Notes(string command) => Processes.Tkz(Folder, command).Succeeded().Errors;

    private string Refusal(string command)
    {
        Finished run = Processes.Tkz(Folder, command);
        Assert.Equal(1, run.ExitCode);
        return run.Errors;
    }
}
