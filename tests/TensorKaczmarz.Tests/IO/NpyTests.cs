using System.IO.Compression;
using System.Text;

namespace TensorKaczmarz.Tests.IO;

public sealed class NpyTests : FileTests
{
    /// <summary>NumPy wrote these: the values 0 to 23 as 2×3×4, or whether they are odd.</summary>
    public static TheoryData<string> Variants =>
        [.. Directory.GetFiles(Places.Fixture("npy")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Variants))]
    public void Every_type_order_and_version_gives_the_same_tensor(string name) =>
        Expect.Close(
            Tensor3.Create(2, 3, 4, (i, j, k) =>
                name.StartsWith("bool", StringComparison.Ordinal) ? k % 2 : (12 * i) + (4 * j) + k
            ),
            Npy.Read(Places.Fixture($"npy/{name}")),
            0
        );

    [Fact]
    public void What_is_written_is_what_NumPy_writes()
    {
        Npy.Write(At("out.npy"), Npy.Read(Places.Fixture("npy/fortran.npy")));
        Assert.Equal(File.ReadAllBytes(Places.Fixture("npy/float64.npy")), File.ReadAllBytes(At("out.npy")));
    }

    [Theory]
    [InlineData("<c16", "(1,)", "complex")]
    [InlineData("|O", "(1,)", "objects")]
    [InlineData("<U3", "(1,)", "text")]
    [InlineData("<f8", "(3,)", "truncated")]
    [InlineData("<f8", "(1000, 1000, 1000)", "truncated")]
    [InlineData("<f8", "(1000000, 1000000)", "limit")]
    [InlineData("<f8", "(0, 3)", "no values")]
    [InlineData("<f8", "(-1,)", "shape")]
    [InlineData("<f8", "(1, 1, 1, 2)", "ReadTensorN")]
    public void Other_arrays_are_refused_by_cause_before_allocating(string type, string shape, string cause)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}\n";
        byte[] bytes = [.. NpyArray.Magic, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. new byte[16]];
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.All([Write("a.npy", bytes), Write("a.npy.gz", Gzip(bytes))], path =>
            Expect.Refused<InvalidDataException>(() => Npy.Read(path), "a.npy", cause)
        );
        Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 4e6);
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        using var stream = new MemoryStream();
        using (var gzip = new GZipStream(stream, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return stream.ToArray();
    }
}
