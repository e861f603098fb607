using FsCheck;

namespace TensorKaczmarz.Tests.IO;

/// <summary><see cref="ParserProperties"/> for the files that hold named variables.</summary>
public sealed class VariableParserProperties : FileTests
{
    private static readonly string[] Fixtures =
    [
        "v6.mat", "v7.mat", "v73.mat", "v73-odd.mat", "stored.npz", "deflated.npz", "csr.npz", "coo.npz", "dia.npz", "bsr.npz",
    ];

    [Seeded]
    public Property Written_variables(RandomSystem s) =>
        s.Holds(() =>
        {
            foreach (string file in (string[])[At($"{Guid.NewGuid()}.mat"), At($"{Guid.NewGuid()}.npz")])
            {
                VariableFile.Write($"{file}:matrix", SparseTensor3.FromDense(s.A), compress: s.Seed % 2 == 0);
                VariableFile.Write($"{file}:B", s.B, compress: s.Seed % 3 == 0);
                Expect.Close(s.A, VariableFile.ReadSparse(file, s.Depth).ToDense(), 0);
                Expect.Close(s.B, VariableFile.Read($"{file}:B"), 0);
                ParserProperties.Survives(File.ReadAllBytes(file), s.Seed, ReadEach);
            }
        });

    [Seeded]
    public Property Files_of_other_writers(RandomSystem s) =>
        s.Holds(() =>
        {
            byte[] bytes = File.ReadAllBytes(VariableReadingTests.Fixture(Fixtures[s.Seed % Fixtures.Length]));
            ParserProperties.Survives(bytes, s.Seed, ReadEach);
        });

    // Most of an HDF5 file is padding, which random damage would mostly hit.
    [Fact]
    public void Any_structure_of_version_7_3_may_be_damaged()
    {
        byte[] bytes = File.ReadAllBytes(VariableReadingTests.Fixture("v73.mat"));
        foreach (int place in Enumerable.Range(512, bytes.Length - 515).Where(place => bytes[place] is not (0 or 0xFF)))
        {
            // This is the highest byte of a size of four.
            byte[] damaged = [.. bytes];
            damaged[place + 3] ^= 0x40;
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() => ReadEach(new MemoryStream(damaged)));
            Assert.True(error is null or InvalidDataException, error?.ToString());
            Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 16e6, "The memory taken");
        }
    }

    private static void ReadEach(MemoryStream stream)
    {
        using VariableStore store = VariableFormats.Open(stream);

        // Millions of empty rows are within the limits on a sparse matrix, and take memory.
        foreach (Variable variable in store.List().Where(each => each.IsReadable && !(each.IsSparse && each.Shape[0] > 1e5)))
        {
            Exception? error = Record.Exception(() => variable.Read!(1).ToTensor());
            Assert.True(error is null or InvalidDataException, error?.ToString());
        }
    }
}
