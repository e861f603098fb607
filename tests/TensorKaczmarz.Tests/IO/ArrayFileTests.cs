using NetVips;

namespace TensorKaczmarz.Tests.IO;

public sealed class ArrayFileTests : FileTests
{
    [Fact]
    public void A_program_restores_a_JPEG_just_as_the_tool_does()
    {
        var shape = new GridShape([48, 64], 3, interleaved: true);
        Tensor3 observed = Scenes.Observe(shape, Psf.Gaussian(2), 0.008, Scenes.Blocks).Observed;
        Picture.FromTensor(Tensor3.FromArray(observed.Values, 48, 64, 3)).Save(At("in.png"));
        Image.NewFromFile(At("in.png")).Jpegsave(At("in.jpg"), q: 60);
        string told = Processes.Tkz(Folder, "deblur in.jpg -o tool.png --psf gaussian:2").Succeeded().Errors;

        var file = ArrayFile.Read(At("in.jpg"));
        RestoreResult result = Deblurring.Restore(file.Data, Psf.Gaussian(2));
        string[] notes = [.. result.Notes, Assert.Single(file.Save(At("program.png"), result.Data))];
        Assert.Equal(notes.Select(note => $"note: {note}"), told.Trim().Split(Environment.NewLine));
        Assert.Equal(File.ReadAllBytes(At("tool.png")), File.ReadAllBytes(At("program.png")));
        Assert.Equal(("JPEG", "yxc", (0, 1)), (file.Format, file.Data.Axes, file.Data.Range));
        Expect.AtMost(10 * ArrayFile.Read(At("in.png")).Data.NoiseFloor, file.Data.NoiseFloor);
    }

    [Theory]
    [InlineData(new[] { 40 }, "t")]
    [InlineData(new[] { 9, 3 }, "yx")]
    [InlineData(new[] { 9, 8, 3 }, "yxc")]
    [InlineData(new[] { 9, 8, 5 }, "yxz")]
    [InlineData(new[] { 9, 8, 3, 2 }, "yxzn")]
    public void The_axes_of_a_bare_array_are_guessed_and_the_guess_is_told(int[] shape, string axes)
    {
        NamedArray data = ArrayFile.Read(WriteNpy("a.npy", shape)).Data;
        Assert.Equal((axes, true), (data.Axes, data.AxesAreGuessed));
        Assert.Contains($"taken as {axes} ", Assert.Single(Deblurring.Restore(data, Psf.None).Notes));
    }

    [Fact]
    public void A_PSF_of_three_axes_changes_a_guess_but_not_what_was_said()
    {
        NamedArray data = ArrayFile.Read(WriteNpy("a.npy", [9, 8, 3])).Data;
        Psf cube = Psf.FromArray([8, 1, 1, 1, 1, 1, 1, 1], 2, 2, 2);
        Assert.Equal("yxz", Deblurring.Restore(data, cube).Data.Axes);
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(data.WithAxes("yxc"), cube), "more axes");
    }

    [Fact]
    public void The_tool_prints_its_guess_and_takes_the_axes()
    {
        WriteNpy("a.npy", [60, 2]);
        Assert.Contains("taken as yx", Processes.Tkz(Folder, "deblur a.npy -o b.npy --psf none").Succeeded().Errors);
        Finished told = Processes.Tkz(Folder, "deblur a.npy -o b.npy --psf gaussian:1 --axes tc --compare c.png").Succeeded();
        Assert.Contains("60 with 2 channels", told.Output);
        Assert.Empty(told.Errors);
    }

    [DataFact]
    public void A_volume_tells_its_axes_its_spacing_and_its_precision()
    {
        NamedArray data = ArrayFile.Read(Places.Data("nifti/functional.nii")).Data;
        Assert.Equal(("xyzt", false), (data.Axes, data.AxesAreGuessed));
        Assert.Equal([new(4, "mm"), new(4, "mm"), new(8, "mm"), new(2, "s")], data.Axes.Select(letter => data.Spacing[letter]));
        (double lowest, double highest) = data.Range!.Value;
        Expect.Close((highest - lowest) / ushort.MaxValue / Math.Sqrt(12), data.NoiseFloor);
    }

    [Fact]
    public void Values_of_another_shape_or_a_name_of_another_kind_are_refused()
    {
        var file = ArrayFile.Read(WriteNpy("a.npy", [3, 2]));
        Expect.Refused<ArgumentException>(() => file.Save(At("b.npy"), new NamedArray(new double[6], "yx", 2, 3)), "3×2", "2×3");
        Expect.Refused<ArgumentException>(() => file.Save(At("b.png"), file.Data), ".npy");
        Assert.Single(Directory.GetFiles(Folder));
    }

    [Theory]
    [InlineData('b', 1, new double[] { 0, 0, 1, 1, 1 }, "Clipped 3 of 5 values, which lay outside the range of bool.")]
    [InlineData('u', 1, new double[] { 0, 0, 1, 153, 255 }, "Clipped 2 of 5 values, which lay outside the range of uint8.")]
    [InlineData('i', 2, new double[] { -3, 0, 1, 153, 300 }, null)]
    public void Values_that_do_not_fit_the_type_are_counted(char kind, int size, double[] expected, string? note)
    {
        OutputFile.Write(At("a.npy"), new NpyArray([5], new double[5], new ElementType(kind, size)).Write);
        IReadOnlyList<string> notes = ArrayFile.Read(At("a.npy")).Save(At("b.npy"), new([-3, -0.4, 0.6, 153, 300], "t", 5));
        Assert.Equal(expected, ArrayFile.Read(At("b.npy")).Data.ToArray());
        Assert.Equal(note, notes.SingleOrDefault());
    }

    [Fact]
    public void The_tool_gives_its_notes_on_standard_error_and_in_JSON()
    {
        double[] edge = [.. Enumerable.Range(0, 64).Select(i => i < 32 ? 0.0 : 255)];
        OutputFile.Write(At("a.npy"), new NpyArray([64], edge, new ElementType('u', 1)).Write);
        Finished run = Processes.Tkz(Folder, "deblur a.npy -o b.npy --psf gaussian:1 --plain --json").Succeeded();
        using var report = System.Text.Json.JsonDocument.Parse(run.Output);
        string[] notes = [.. report.RootElement.GetProperty("notes").EnumerateArray().Select(note => note.GetString()!)];
        Assert.Collection(notes, note => Assert.Contains("taken as t ", note), note => Assert.StartsWith("Clipped ", note));
        Assert.All(notes, note => Assert.Contains(note, run.Errors));
    }

    private string WriteNpy(string name, int[] shape)
    {
        double[] values = Tensor3.Random(1, 1, shape.Aggregate(1, (x, y) => x * y), 1).Values;
        OutputFile.Write(At(name), new NpyArray(shape, values, ElementType.Float64).Write);
        return At(name);
    }
}
