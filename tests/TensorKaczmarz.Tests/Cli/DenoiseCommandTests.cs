using System.Text.Json;

namespace TensorKaczmarz.Tests.Cli;

/// <summary><c>tkz denoise</c> on arrays, one or several.</summary>
public sealed class DenoiseCommandTests : FileTests
{
    private static readonly (Tensor3 Clean, Tensor3 Noisy) Scene =
        Scenes.Observe(new GridShape([40, 56], 3, interleaved: true), Psf.None, 0.08, Scenes.Blocks);

    private static readonly Tensor3 Image = Tensor3.FromArray(Scene.Noisy.Values, 40, 56, 3);

    public DenoiseCommandTests()
    {
        Picture.FromTensor(Image).Save(At("a.png"));
        Npy.Write(At("b.npy"), Image);
    }

    [Fact]
    public void An_array_comes_back_unclipped_as_the_library_gives_it_with_its_noise_reported()
    {
        JsonElement report = Report("denoise b.npy -o out.npy --json");
        DenoiseResult expected = Denoising.Denoise(new NamedArray(Image.Values, "yxc", 40, 56, 3));
        Assert.Equal(expected.Data.ToArray(), Npy.Read(At("out.npy")).Values);
        Assert.Equal("yxc", report.GetProperty("axes").GetString());
        Assert.Equal(expected.Noise[0].Levels, report.GetProperty("noise")[0].GetProperty("levels").Deserialize<double[]>());
        Assert.Contains("taken as yxc", report.GetProperty("notes")[0].GetString());
    }

    [Fact]
    public void The_noise_and_the_strength_can_be_given()
    {
        Finished run = Tkz("denoise b.npy -o out.npy --noise 0.1,0.05,0.08 --strength 1.5").Succeeded();
        var options = new DenoiseOptions { Noise = new NoiseModel(0.1, 0.05, 0.08), Strength = 1.5 };
        NamedArray expected = Denoising.Denoise(new NamedArray(Image.Values, "yxc", 40, 56, 3), options).Data;
        Assert.Equal(expected.ToArray(), Npy.Read(At("out.npy")).Values);
        Assert.Contains("Noise: 0.1, 0.05, 0.08; white.", run.Output);
        Assert.Contains("counts white as 1", Tkz("denoise a.png -o out.png --noise 25").Errors);
    }

    [Theory]
    [InlineData("yxc", (3 * 280) + 16, 3)]
    [InlineData("zyx", (3 * 15) + 16, 1)]
    [InlineData("cyx", (3 * 15) + 16, 1)]
    [InlineData("tcn", 1800, 3)]
    public void A_comparison_is_drawn_whatever_the_axes_and_the_gaps(string axes, int width, int depth)
    {
        double[] values = [.. Image.Values.Select((value, at) => at % 501 == 0 ? double.NaN : value)];
        ArrayFile.Read(At("b.npy")).Save(At("b.npy"), new NamedArray(values, "yxc", 40, 56, 3));
        Tkz($"denoise b.npy -o out.npy --axes {axes} --compare c.png").Succeeded();
        Assert.Equal(values.Select(double.IsNaN), ArrayFile.Read(At("out.npy")).Data.ToArray().Select(double.IsNaN));

        NamedArray drawn = ArrayFile.Read(At("c.png")).Data;
        Assert.Equal(width, drawn.Lengths[1]);
        Assert.Equal(depth, drawn.Lengths.Count == 3 ? drawn.Lengths[2] : 1);
        Assert.True(drawn.ToArray().Distinct().Count() > 20);
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData("deblur --psf none")]
    public void A_bad_input_is_named_and_the_others_go_on(string verb)
    {
        Write("bad.png", File.ReadAllBytes(At("a.png"))[..200]);
        VariableFile.Write(At("v.mat:P"), Image);
        VariableFile.Write(At("v.mat:Q"), Image);
        Finished run = Tkz($"{verb} a.png bad.png v.mat:P none.npy v.mat:Q -o new/out --json --compare c.png");

        Assert.Equal(1, run.ExitCode);
        Assert.All(["error: bad.png", "error: none.npy", "Refused 2 of 5"], phrase => Assert.Contains(phrase, run.Errors));
        Assert.Equal(["a.png", "v.mat"], Directory.GetFiles(At("new/out")).Select(Path.GetFileName).Order());
        Assert.All(["P", "Q"], name =>
            Assert.NotEqual(Image.Values, ArrayFile.Read(At($"new/out/v.mat:{name}")).Data.ToArray())
        );
        JsonElement files = JsonDocument.Parse(run.Output).RootElement.GetProperty("files");
        IEnumerable<bool> failed = files.EnumerateArray().Select(file => file.TryGetProperty("error", out _));
        Assert.Equal([false, true, false, true, false], failed);
        Assert.True(File.Exists(At("c.png")));
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData("fill")]
    [InlineData("deblur --psf none")]
    public void Finished_inputs_are_skipped_and_counted(string verb)
    {
        Directory.CreateDirectory(At("out"));
        Write("out/a.png", "finished");
        File.SetLastWriteTimeUtc(Write("out/b.npy", "stale"), DateTime.UtcNow.AddDays(-1));
        Finished run = Tkz($"{verb} a.png b.npy none.npy -o out --skip-finished --json");

        Assert.Contains("Refused 1 of 3 inputs, wrote 1, and skipped 1.", run.Errors);
        JsonElement files = JsonDocument.Parse(run.Output).RootElement.GetProperty("files");
        Assert.Equal([true, false, false], files.EnumerateArray().Select(file => file.TryGetProperty("skipped", out _)));
        Assert.Equal("finished", File.ReadAllText(At("out/a.png")));
        Assert.Equal(Image.Rows, Npy.Read(At("out/b.npy")).Rows);
        Assert.StartsWith("Skipped, since out/a.png", Tkz($"{verb} a.png -o out/a.png --skip-finished").Succeeded().Output);
    }

    [Fact]
    public void One_input_goes_into_a_folder_too()
    {
        Tkz("denoise a.png -o out/").Succeeded();
        Tkz("denoise b.npy -o out").Succeeded();
        Assert.Equal(["a.png", "b.npy"], Directory.GetFiles(At("out")).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("a.png sub/a.png -o out", "both be written")]
    [InlineData("a.png b.npy -o .", "would replace the input")]
    [InlineData("a.png b.npy -o out.png", "is a folder")]
    [InlineData("a.png --nois 3 -o out.png", "Did you mean '--noise'")]
    [InlineData("a.png --columns a -o out.png", "for a table")]
    [InlineData("a.png --noise 1,x -o out.png", "--noise takes a number")]
    [InlineData("a.png --hum 0 -o out.png", "--hum takes a frequency")]
    [InlineData("a.png -o out.png --compare a.png", "named twice")]
    public void A_mistake_is_refused_and_nothing_is_written(string words, string cause)
    {
        Finished run = Tkz($"denoise {words}");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(cause, run.Errors);
        Assert.Equal(["a.png", "b.npy"], Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order());
    }

    private Finished Tkz(string commandLine) => Processes.Tkz(Folder, commandLine);

    private JsonElement Report(string commandLine) => JsonDocument.Parse(Tkz(commandLine).Succeeded().Output).RootElement;
}
