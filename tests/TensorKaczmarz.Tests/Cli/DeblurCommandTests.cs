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

    private Finished Tkz(string commandLine) => Processes.Tkz(Folder, commandLine);
}
