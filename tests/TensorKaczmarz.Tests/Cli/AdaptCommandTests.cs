using Microsoft.ML;

namespace TensorKaczmarz.Tests.Cli;

public sealed class AdaptCommandTests : FileTests
{
    private readonly LaggedFilterTransformer fitted = new FirRecording(600, seed: 1, noise: 0.1).Fit();
    private readonly FirRecording later = new(400, seed: 2, noise: 0.1);

    public AdaptCommandTests()
    {
        later.Y[1][50] = double.NaN;
        Write("later.csv", later.Frame.AsCsv());
        Save(fitted, "model.tkz");
    }

    [Fact]
    public void A_file_and_a_pipe_are_cleaned_as_the_library_does()
    {
        Finished toFile = Processes.Tkz(Folder, "apply model.tkz later.csv -o out.csv --adapt --forget 0.99").Succeeded();
        Finished toPipe = Processes.Tkz(Folder, "apply model.tkz later.csv -o - --adapt --forget 0.99").Succeeded();

        Tensor3 expected = fitted.ToCanceller(later.Outputs, forgetting: 0.99).Transform(later.Frame).ToTensor("out0");
        Expect.Close(expected, Csv.Read(At("out.csv")).ToTensor("y0_cleaned"));
        Assert.Equal(File.ReadAllText(At("out.csv")), toPipe.Output);
        Assert.All([toFile, toPipe], run => Assert.Contains("empty in 1 of 400 rows", run.Errors, StringComparison.Ordinal));
    }

    [Fact]
    public void A_saved_canceller_adapts_by_itself()
    {
        var ml = new MLContext();
        NoiseCancellerTransformer model = ml.Transforms.CancelNoise(["clean"], later.Inputs, ["y0"]).Fit(later.Frame);
        Save(model, "canceller.tkz");
        Processes.Tkz(Folder, "apply canceller.tkz later.csv -o out.csv").Succeeded();
        Expect.Close(model.Transform(later.Frame).ToTensor("clean"), Csv.Read(At("out.csv")).ToTensor("clean"));
    }

    [Theory]
    [InlineData("later.csv --forget 0.9", "--forget needs --adapt")]
    [InlineData("later.csv --adapt --forget 1000", "at most 1, not '1000'")]
    [InlineData("bare.csv --adapt", "y0")]
    public void A_mistake_is_refused_by_cause(string arguments, string cause)
    {
        Write("bare.csv", "x0,x1\n1,2\n");
        Finished run = Processes.Tkz(Folder, $"apply model.tkz {arguments} -o out.csv");
        Assert.Contains(cause, run.Errors, StringComparison.Ordinal);
        Assert.False(File.Exists(At("out.csv")));
    }

    private void Save(TensorTransformer model, string name)
    {
        using FileStream file = File.Create(At(name));
        model.Save(file);
    }
}
