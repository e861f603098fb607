using static TensorKaczmarz.Tests.IO.VariableReadingTests;

namespace TensorKaczmarz.Tests.IO;

public sealed class VariableWritingTests : FileTests
{
    [Theory]
    [InlineData("v6.mat", "out.mat")]
    [InlineData("v7.mat", "v7.mat")]
    [InlineData("v7.mat", "out.mat.gz")]
    [InlineData("stored.npz", "stored.npz")]
    [InlineData("deflated.npz", "out.npz")]
    public void A_saved_variable_keeps_its_type_and_the_others(string input, string output)
    {
        ArrayFile file = ArrayFile.Read(Copied(input) + ":shorts");
        file.Data[1, 2, 3] = 1e6;
        Assert.Contains("Clipped 1 of 24", Assert.Single(file.Save(At(output), file.Data)));
        Assert.Equal(Listed(Fixture(input)), Listed(At(output)));
        Assert.Equal(short.MaxValue, VariableFile.Read(At($"{output}:shorts"))[1, 2, 3]);
        Expect.Close(Cube, VariableFile.Read(At($"{output}:cube")), 0);
    }

    [Theory]
    [InlineData("x.csv", 1)]
    [InlineData("x.NPY.gz", 0)]
    [InlineData("x", 0)]
    public void A_solution_under_an_unknown_ending_is_npy_with_a_note(string name, int notes)
    {
        Tensor3 b = Tensor3.Random(3, 2, 2, seed: 1);
        Npy.Write(At("b.npy"), b);
        using var output = new OutputFile(At(name));
        Assert.Equal(notes, TensorFile.Read(At("b.npy")).SaveSolution(output, b).Count);
        output.Commit();
        Assert.Equal(b.Values, TensorFile.Read(At(name)).Dense.Values);
    }

    [Theory]
    [InlineData("v7.mat", "out.npy", "Dropped 9 other variables")]
    [InlineData("v7.mat", "out.npz", "Dropped 9 other variables")]
    [InlineData("v73.mat", "out.mat", "Dropped 9 other variables")]
    [InlineData("stored.npz", "out.mat", "Dropped 4 other variables")]
    public void Variables_that_a_new_file_cannot_keep_are_counted(string input, string output, string note)
    {
        ArrayFile file = ArrayFile.Read(Fixture(input) + ":mask");
        Assert.StartsWith(note, Assert.Single(file.Save(At(output), file.Data)));
        NamedArray again = ArrayFile.Read(At(output)).Data;
        Assert.Equal(file.Data.ToArray(), again.ToArray());
        Assert.Equal((0, 1), again.Range);
    }

    [Fact]
    public void Replacing_another_variable_of_the_input_is_noted()
    {
        ArrayFile file = ArrayFile.Read(Copied("v7.mat") + ":cube");
        Assert.StartsWith("Dropped 1 other variable", Assert.Single(file.Save(At("v7.mat:mask"), file.Data)));
    }

    [Fact]
    public void A_field_is_written_beside_its_struct()
    {
        ArrayFile file = ArrayFile.Read(Copied("v7.mat") + ":Problem.aux.cube");
        Assert.Contains("written as Problem_aux_cube", Assert.Single(file.Save(At("v7.mat"), file.Data)));
        Expect.Close(VariableFile.Read(At("v7.mat:Problem.aux.cube")), VariableFile.Read(At("v7.mat:Problem_aux_cube")), 0);
    }

    [Theory]
    [InlineData("v73.mat", ":cube", "9 other variables")]
    [InlineData("v4.mat", "", "version 4")]
    [InlineData("v7.mat", ":2nd", "no name for MATLAB")]
    [InlineData("csr.npz", ":data", "sparse matrix needs the name")]
    public void A_write_that_would_lose_variables_leaves_the_file_whole(string file, string name, string cause)
    {
        string path = Copied(file);
        Expect.Refused<SystemException>(() => VariableFile.Write(path + name, Cube), cause);
        Assert.Equal(File.ReadAllBytes(Fixture(file)), File.ReadAllBytes(path));
        Assert.Single(Directory.GetFiles(Folder));
    }

    [Fact]
    public void X_is_replaced_unasked_only_where_it_is_alone()
    {
        VariableFile.Write(At("a.mat"), Cube);
        VariableFile.Write(At("a.mat"), Cube);
        VariableFile.Write(At("a.mat:Y"), Cube);
        Expect.Refused<ArgumentException>(() => VariableFile.Write(At("a.mat"), Cube), "a.mat:X");
        VariableFile.Write(At("a.mat:X"), 2 * Cube);
        Expect.Close(2 * Cube, VariableFile.Read(At("a.mat:X")), 0);
    }

    [Fact]
    public void The_header_still_points_at_the_contents_of_objects()
    {
        var mat = new MatBytes();
        byte[] subsystem = mat.Matrix(mat.Header("", 9, 1, 3), mat.Element(MatBytes.UInt8Data, [1, 2, 3]));
        byte[] bytes = mat.File(subsystem);
        BitConverter.GetBytes(128L).CopyTo(bytes, 116);
        VariableFile.Write(Write("a.mat", bytes), Cube);
        bytes = File.ReadAllBytes(At("a.mat"));
        Assert.Equal(subsystem, bytes[(int)BitConverter.ToInt64(bytes, 116)..]);
    }

    [Fact]
    public void Other_contents_cannot_be_written_as_a_variable()
    {
        using var output = new OutputFile(Copied("v7.mat") + ":table");
        Expect.Refused<ArgumentException>(() => output.Write(stream => stream.Write("a,b"u8)), "names a variable");
    }

    private static string[] Listed(string path) => [.. VariableFile.List(path).Select(variable => variable.ToString()).Order()];

    private string Copied(string fixture) => Write(fixture, File.ReadAllBytes(Fixture(fixture)));
}
