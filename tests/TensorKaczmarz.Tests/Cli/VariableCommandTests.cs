using System.Text.Json;

namespace TensorKaczmarz.Tests.Cli;

public sealed class VariableCommandTests : FileTests
{
    private static readonly Tensor3 A = Tensor3.Random(20, 5, 3, 1);
    private static readonly Tensor3 X = Tensor3.Random(5, 2, 3, 2);

    public VariableCommandTests()
    {
        VariableFile.Write(At("s.mat:A"), A);
        VariableFile.Write(At("s.mat:B"), A * X);
        VariableFile.Write(At("s.mat:truth"), X);
    }

    [Theory]
    [InlineData("s.mat:A s.mat:B -o X.mat --reference s.mat:truth", "X.mat:X")]
    [InlineData("A.npz s.mat:B --depth 3 -o X.npz:found", "X.npz:found")]
    [InlineData("s.mat:A s.mat:B -o s.mat:found", "s.mat:found")]
    public void A_system_is_solved_from_variables_into_one(string arguments, string solution)
    {
        VariableFile.Write(At("A.npz"), SparseTensor3.FromDense(A));
        Processes.Tkz(Folder, $"solve {arguments}").Succeeded();
        Expect.Close(X, VariableFile.Read(At(solution)), 1e-4);
        Expect.Close(A, VariableFile.Read(At("s.mat:A")), 0);
    }

    [Theory]
    [InlineData("s.mat:B")]
    [InlineData("s.mat:truth")]
    public void The_solution_does_not_replace_a_variable_that_was_read(string output)
    {
        byte[] before = File.ReadAllBytes(At("s.mat"));
        Finished run = Processes.Tkz(Folder, $"solve s.mat:A s.mat:B --reference s.mat:truth -o {output}");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains($"would replace the input {output}", run.Errors);
        Assert.Equal(before, File.ReadAllBytes(At("s.mat")));
    }

    [Fact]
    public void The_solution_may_still_replace_an_npy_file()
    {
        Npy.Write(At("B.npy"), A * X);
        Processes.Tkz(Folder, "solve s.mat:A B.npy -o B.npy").Succeeded();
        Expect.Close(X, Npy.Read(At("B.npy")), 1e-9);
    }

    [Fact]
    public void Notes_of_reading_and_writing_are_printed_and_reported()
    {
        File.Copy(Places.Fixture("variables/v7.mat"), At("v7.mat"));
        VariableFile.Write(At("b.npz"), Tensor3.Random(1, 1, 1, 1));
        Finished run = Processes.Tkz(Folder, "solve v7.mat:long b.npz -o s.mat --json").Succeeded();
        string[] notes = JsonDocument.Parse(run.Output).RootElement.GetProperty("notes").Deserialize<string[]>()!;
        Assert.StartsWith("v7.mat:long: Rounded 1 of 2 values", notes[0]);
        Assert.Equal("Added X to s.mat, and kept its 3 other variables.", notes[1]);
        Assert.All(notes, note => Assert.Contains($"note: {note}", run.Errors));
    }

    [Theory]
    [InlineData(1, 64)]
    [InlineData(64, 1)]
    public void A_vector_is_deblurred_in_place_as_a_signal_with_a_PSF_from_its_file(int rows, int columns)
    {
        double[] step = [.. Enumerable.Range(0, 64).Select(t => Math.Clamp((t - 30) / 3.0, 0, 1))];
        VariableFile.Write(At("s.mat:step"), Tensor3.FromArray(step, rows, columns, 1));
        VariableFile.Write(At("s.mat:blur"), Tensor3.FromArray([1, 1, 1], 1, 3, 1));
        Processes.Tkz(Folder, "deblur s.mat:step -o s.mat --psf s.mat:blur --noise 0.001").Succeeded();
        Tensor3 restored = VariableFile.Read(At("s.mat:step"));
        Assert.Equal(rows, restored.Rows);
        Expect.AtMost(0.9, restored.Values[32] - restored.Values[31], "The wanted height of the step");
        Assert.Equal(["A", "B", "truth", "step", "blur"], VariableFile.List(At("s.mat")).Select(variable => variable.Name));
    }
}
