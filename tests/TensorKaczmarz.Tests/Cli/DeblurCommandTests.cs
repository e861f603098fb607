namespace TensorKaczmarz.Tests.Cli;

/// <summary>The masks and PSFs that <c>tkz deblur</c> takes.</summary>
public sealed class DeblurCommandTests : FileTests
{
    private static readonly Tensor3 Stack =
        Tensor3.FromArray(Scenes.Observe(new GridShape([12, 20, 24]), Psf.None, 0.02, Scenes.Blocks).Observed.Values, 12, 20, 24);

    public DeblurCommandTests() => Npy.Write(At("stack.npy"), Stack);

    [Fact]
    public void The_flags_give_what_the_library_gives()
    {
        Tensor3 mask = Tensor3.Create(12, 20, 24, (z, y, x) => z == 5 && y == x ? 1 : 0);
        Tensor3 psf = Tensor3.Create(3, 5, 9, (z, y, x) => Math.Exp(-Math.Abs(z - 1) - Math.Abs(y - 2) - (2 * Math.Abs(x - 7))));
        Npy.Write(At("mask.npy"), mask);
        Npy.Write(At("psf.npy"), psf);
        const string Command = "deblur stack.npy -o out.npy --axes zyx --psf psf.npy";

        string errors = Tkz($"{Command} --psf-axes zyx --center-psf --mask mask.npy").Succeeded().Errors;
        var options = new RestoreOptions { CenterPsf = true, Mask = new NamedArray(mask.Values, "zyx", 12, 20, 24) };
        var data = new NamedArray(Stack.Values, "zyx", 12, 20, 24);
        RestoreResult expected = Deblurring.Restore(data, Psf.FromArray(psf.Values, 3, 5, 9).WithAxes("zyx"), options);
        Assert.Equal(expected.Data.ToArray(), Npy.Read(At("out.npy")).Values);
        Assert.Contains("Filled in 20 values", errors);

        errors = Tkz(Command).Succeeded().Errors;
        Assert.Contains("warning: The PSF is off centre", errors);
        Assert.Contains("--psf-axes zyx", errors);
    }

    [Fact]
    public void A_mask_that_was_painted_in_colour_serves_a_grey_picture()
    {
        Npy.Write(At("grey.npy"), Stack[.., .., 0..1]);
        Picture.FromTensor(Tensor3.Create(12, 20, 3, (y, x, colour) => y == x && colour == 1 ? 1 : 0)).Save(At("mask.png"));
        Finished run = Tkz("deblur grey.npy -o out.npy --psf gaussian:1 --mask mask.png").Succeeded();
        Assert.Contains("Filled in 12 values", run.Errors);
    }

    [Fact]
    public void Peaks_far_brighter_than_their_blur_are_drawn_on_their_own_scale()
    {
        double Star(int y, int x, int centre) => Math.Exp(-(Math.Pow(y - 20, 2) + Math.Pow(x - centre, 2)) / 18);
        Npy.Write(At("stars.npy"), Tensor3.Create(40, 80, 1, (y, x, _) => (900 * Star(y, x, 20)) + (450 * Star(y, x, 60))));
        Tkz("deblur stars.npy -o out.npy --psf gaussian:2.8 --compare both.png").Succeeded();

        // The restored picture is enlarged four times, and stands right of the gutter.
        Tensor3 drawn = Picture.Read(At("both.png")).ToTensor();
        Assert.InRange(drawn[80, 328 + 240, 0], 0.3, 0.9);
    }

    [Fact]
    public void A_PSF_may_be_a_table_or_a_Gaussian_of_several_widths()
    {
        File.WriteAllText(At("psf.csv"), "0,1,0\n2,5,1\n0,1,0\n");
        Assert.All(
            [("psf.csv", Psf.FromArray([0, 1, 0, 2, 5, 1, 0, 1, 0], 3, 3)), ("gaussian:1,0,2e0", Psf.Gaussian([1, 0, 2]))],
            one =>
            {
                Tkz($"deblur stack.npy -o out.npy --plain --psf {one.Item1}").Succeeded();
                var shape = new GridShape([12, 20, 24]);
                double[] expected = Deblurring.Restore(Stack.Values, shape, one.Item2, new() { Plain = true }).Values;
                Assert.Equal(expected, Npy.Read(At("out.npy")).Values);
            }
        );
        Assert.Contains("no spacing", Tkz("deblur stack.npy -o out.npy --psf gaussian:1.5mm").Errors);
        Assert.Contains("one unit", Tkz("deblur stack.npy -o out.npy --psf gaussian:1um,1mm").Errors);
    }

    [Fact]
    public void An_estimated_PSF_is_saved_and_drawn_and_restores_alike_when_it_is_given()
    {
        const int Side = Captures.Side;
        Picture.FromTensor(Tensor3.FromArray(Shaken.Grey.Observed.ToArray(), Side, Side, 1)).Save(At("in.png"));
        const string Command = "deblur in.png --prior patches";

        Finished blind = Tkz($"{Command} -o auto.png --psf auto --save-psf psf.npy --compare both.png --json").Succeeded();
        Tkz($"{Command} -o given.png --psf psf.npy").Succeeded();
        Assert.Matches("\"verdict\": ?\"blurred\"", blind.Output);
        Assert.Equal(File.ReadAllBytes(At("given.png")), File.ReadAllBytes(At("auto.png")));

        // Two pictures at twice their size, and then the PSF, whose peak is white.
        Tensor3 psf = Picture.Read(At("both.png")).ToTensor()[.., ((4 * Side) + 16).., ..];
        Assert.Equal([0, 1], new[] { psf.Values.Min(), psf.Values.Max() });
    }

    [Fact]
    public void A_sharp_JPEG_keeps_its_bytes_and_the_flags_of_an_estimate_are_checked()
    {
        Picture.FromTensor(Tensor3.FromArray(Shaken.Steady.ToArray(), Captures.Side, Captures.Side, 1)).Save(At("in.jpg"));
        const string Command = "deblur in.jpg -o out.jpg --psf";

        Assert.Contains("is sharp", Tkz($"{Command} auto --save-psf psf.png").Succeeded().Errors);
        Assert.Equal(File.ReadAllBytes(At("in.jpg")), File.ReadAllBytes(At("out.jpg")));
        Assert.Equal([1], Picture.Read(At("psf.png")).ToTensor().Values);

        Assert.Contains("no other --psf", Tkz($"{Command} disk:2 --save-psf psf.npy").Errors);
        Assert.Contains("none of those", Tkz($"{Command} auto --save-psf psf.gif").Errors);
        Assert.Contains("overwritten", Tkz($"{Command} auto --save-psf psf.png --compare psf.png").Errors);
        Assert.Contains("one input", Tkz("deblur in.jpg stack.npy -o all --psf auto --save-psf psf.npy").Errors);
    }

    private Finished Tkz(string commandLine) => Processes.Tkz(Folder, commandLine);
}
