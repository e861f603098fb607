using System.IO.Compression;

namespace TensorKaczmarz.Tests.IO;

/// <summary>The fixtures were written by SciPy and h5py, with the script beside them.</summary>
public sealed class VariableReadingTests : FileTests
{
    internal static readonly Tensor3 Cube = Tensor3.Create(2, 3, 4, (i, j, k) => (12 * i) + (4 * j) + k);

    private static readonly Tensor3 Sparse = Tensor3.FromArray(
        new[,] { { 1.5, 0, 0, 2 }, { 0, 0, 0, 0 }, { 0, 3, 0, 0 }, { 4, 0, 0, 5 }, { 0, 0, 0, 6 }, { 0, 7, 0, 0 } }
    );

    public static TheoryData<string> MatFiles => ["v6.mat", "v7.mat", "v73.mat"];

    internal static string Fixture(string name) => Places.Fixture($"variables/{name}");

    [Theory]
    [MemberData(nameof(MatFiles))]
    [InlineData("stored.npz")]
    [InlineData("deflated.npz")]
    public void Arrays_have_the_values_that_were_saved(string file)
    {
        Expect.Close(Cube, VariableFile.Read(Fixture($"{file}:cube")), 0);
        Expect.Close(Cube, VariableFile.Read(Fixture($"{file}:shorts")), 0);
        ArrayFile mask = ArrayFile.Read(Fixture($"{file}:mask"));
        Assert.Equal(Cube.Values.Select(value => value > 10 ? 1.0 : 0), mask.Data.ToArray());
        Assert.Equal((0, 1), mask.Data.Range);
        Assert.Empty(mask.Notes);
        Assert.Contains("Rounded 1 of 2 values", Assert.Single(TensorFile.Read(Fixture($"{file}:long")).Notes));
        Expect.Refused<InvalidDataException>(() => VariableFile.Read(Fixture($"{file}:z")), file, "complex");
        Expect.Refused<InvalidDataException>(() => VariableFile.Read(Fixture(file)), "name one", "long (1×2 int64)");
        Expect.Refused<InvalidDataException>(() => VariableFile.Read(Fixture($"{file}:Cube")), "'Cube'", "cube (2×3×4");
    }

    [Theory]
    [MemberData(nameof(MatFiles))]
    public void Fields_of_a_struct_are_listed_and_read(string file)
    {
        Expect.Close(Cube, VariableFile.Read(Fixture($"{file}:Problem.aux.cube")), 0);
        Variable listed = VariableFile.List(Fixture(file)).Single(variable => variable.Name == "Problem.A");
        Assert.Equal(("Problem.A (6×4 sparse double)", true), (listed.ToString(), listed.IsReadable));
        Expect.Refused<InvalidDataException>(() => VariableFile.Read(Fixture($"{file}:Problem")), "struct", "Problem.A (6×4");
    }

    [Theory]
    [InlineData("v6.mat:S")]
    [InlineData("v7.mat:Problem.A")]
    [InlineData("v73.mat:S")]
    [InlineData("v73.mat:Problem.A")]
    [InlineData("csr.npz")]
    [InlineData("csc.npz")]
    [InlineData("coo.npz")]
    [InlineData("dia.npz")]
    [InlineData("bsr.npz")]
    public void Sparse_matrices_fold_as_Matrix_Market_ones_do(string path)
    {
        MatrixMarket.Write(At("S.mtx"), SparseTensor3.FromDense(Sparse));
        TensorFile folded = TensorFile.Read(Fixture(path), depth: 2);
        Assert.Equal(MatrixMarket.Read(At("S.mtx"), depth: 2).Entries, Assert.IsType<SparseTensor3>(folded.Tensor).Entries);
        Assert.Empty(folded.Notes);
        Expect.Refused<InvalidDataException>(() => TensorFile.Read(Fixture(path), depth: 3), "do not divide");
    }

    [Theory]
    [InlineData("v7.mat:text", "text")]
    [InlineData("v73.mat:text", "text")]
    [InlineData("v7.mat:cells", "cell array")]
    [InlineData("v73.mat:cells", "cell array")]
    [InlineData("v7.mat:none", "empty")]
    [InlineData("v73.mat:none", "empty")]
    [InlineData("v7.mat:S", "sparse")]
    [InlineData("v4.mat", "version 4")]
    [InlineData("v73-odd.mat:outside", "never followed")]
    [InlineData("v73-odd.mat:circle", "never followed")]
    [InlineData("v73-odd.mat:raw", "another file")]
    [InlineData("v73-odd.mat:promised", "promises 16000000 values")]
    [InlineData("v73-odd.mat:swelling", "more than the 32 bytes")]
    [InlineData("v73-odd.mat:short", "truncated")]
    public void What_is_not_read_is_refused_by_cause(string path, string cause) =>
        Expect.Refused<InvalidDataException>(() => ArrayFile.Read(Fixture(path)), path.Split(':')[0], cause);

    [Fact]
    public void Chunks_that_were_never_written_are_counted()
    {
        ArrayFile half = ArrayFile.Read(Fixture("v73-odd.mat:half"));
        Assert.Equal([1, 1, 0, 0, 1, 1, 0, 0], half.Data.ToArray());
        Assert.Contains("4 of its 8 values were never written", Assert.Single(half.Notes));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Doubles_may_be_stored_as_bytes_within_the_tag_in_either_byte_order(bool bigEndian, bool compressed)
    {
        var mat = new MatBytes(bigEndian);
        byte[] matrix = mat.Matrix(mat.Header("A", MatBytes.DoubleClass, 2, 2), mat.Element(MatBytes.UInt8Data, [1, 2, 3, 200]));
        string path = Write("a.mat", mat.File(compressed ? mat.Compressed(matrix) : matrix));
        NamedArray data = ArrayFile.Read(path).Data;
        Assert.Equal([1, 3, 2, 200], data.ToArray());
        Assert.Null(data.Range);

        // A variable that is added follows the file's byte order.
        VariableFile.Write($"{path}:B", Cube);
        Expect.Close(Cube, VariableFile.Read($"{path}:B"), 0);
        Assert.Equal(data.ToArray(), VariableFile.Read($"{path}:A").Values);
    }

    [Fact]
    public void A_logical_sparse_matrix_has_bytes_under_the_tag_of_doubles()
    {
        var mat = new MatBytes();
        byte[] matrix = mat.Matrix(
            mat.Header("L", 0x205, 2, 2),
            mat.Element(5, mat.Words(1, 0)),
            mat.Element(5, mat.Words(0, 1, 2)),
            mat.Element(9, [1, 1])
        );
        Assert.Equal([0, 1, 1, 0], VariableFile.Read(Write("l.mat", mat.File(matrix))).Values);
    }

    [Theory]
    [InlineData(60_000, 0, "the limit is 2,000,000,000")]
    [InlineData(5_000, 0, "cannot hold")]
    [InlineData(4, 1 << 24, "more than the 72 bytes")]
    public void A_variable_that_inflates_too_far_is_refused_and_the_others_are_read(int side, int surplus, string cause)
    {
        var mat = new MatBytes();
        long count = (long)side * side;
        byte[] header = mat.Header("big", MatBytes.DoubleClass, side, side);
        byte[] body = [.. header, .. mat.Words(MatBytes.UInt8Data, count), .. new byte[16]];
        long stated = header.Length + 8 + count;
        byte[] small = mat.Matrix(mat.Header("small", MatBytes.DoubleClass, 1, 1), mat.Element(MatBytes.UInt8Data, [7]));
        string path = Write("a.mat", mat.File(mat.Compressed([.. mat.Words(14, stated), .. body, .. new byte[surplus]]), small));

        long before = GC.GetAllocatedBytesForCurrentThread();
        Expect.Refused<InvalidDataException>(() => VariableFile.Read($"{path}:big"), cause);
        Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 2e6, "The memory taken");
        Assert.Equal([7], VariableFile.Read($"{path}:small").Values);
    }

    [Fact]
    public void An_npz_entry_must_match_its_header_and_its_checksum()
    {
        using (ZipArchive archive = ZipFile.Open(At("long.npz"), ZipArchiveMode.Create))
        {
            using Stream entry = archive.CreateEntry("a.npy").Open();
            Npy.Write(entry, Cube);
            entry.Write(new byte[1 << 20]);
        }

        Expect.Refused<InvalidDataException>(() => VariableFile.Read(At("long.npz")), "calls for 320 bytes");
        VariableFile.Write(At("a.npz"), Cube, compress: false);
        byte[] bytes = File.ReadAllBytes(At("a.npz"));
        bytes[250] ^= 1;
        Expect.Refused<InvalidDataException>(() => VariableFile.Read(Write("a.npz", bytes)), "checksum");
    }

    [Fact]
    public void The_only_array_is_taken_with_a_note_if_there_are_others()
    {
        VariableFile.Write(At("a.mat:image"), Cube);
        Assert.Empty(ArrayFile.Read(At("a.mat")).Notes);
        VariableFile.Write(At("a.mat:rate"), Tensor3.Random(1, 1, 1, 1));
        Assert.Contains("image (2×3×4 double) was taken", Assert.Single(ArrayFile.Read(At("a.mat")).Notes));
    }

    [Fact]
    public void Only_a_colon_after_a_file_picks_a_variable()
    {
        Assert.Equal(@"C:\data\a.mat", VariableFile.FileOf(@"C:\data\a.mat:A"));
        Assert.Equal(@"C:\data\a.mat", VariableFile.FileOf(@"C:\data\a.mat"));
        Assert.Equal("run.mat:1/a", VariableFile.FileOf("run.mat:1/a"));
        Npy.Write(At("a.npy"), Cube);
        Expect.Refused<InvalidDataException>(() => TensorFile.Read(At("a.npy:A")), "only those hold named variables");
        if (!OperatingSystem.IsWindows())
        {
            File.Copy(At("a.npy"), At("12:30.mat:A"));
            File.Copy(Fixture("v7.mat"), At("12:30.mat"));
            Expect.Close(Cube, TensorFile.Read(At("12:30.mat:A")).Dense, 0);
            Expect.Close(Cube, TensorFile.Read(At("12:30.mat:cube")).Dense, 0);
        }
    }

    // The sums are SciPy's, of each value times its place in C order modulo 7.
    [DataTheory]
    [InlineData("birmingham.mat", "30×77×18", 68754952.0)]
    [InlineData("hangzhou.mat", "80×25×108", 87775779.0)]
    [InlineData("suzie.mat", "144×176×3×20", 1935211.6705882342)]
    [InlineData("jasper.mat:Y", "198×10000", 7093199291.0)]
    public void Published_cubes_have_the_values_that_SciPy_gives(string path, string shape, double weightedSum)
    {
        NamedArray data = ArrayFile.Read(Places.Data($"cubes/{path}")).Data;
        Assert.Equal(shape, string.Join('×', data.Lengths));
        Expect.Close(weightedSum, data.ToArray().Select((value, place) => value * (place % 7)).Sum(), 1e-9);
    }
}
