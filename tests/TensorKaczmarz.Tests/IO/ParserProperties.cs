using System.Buffers.Binary;
using System.IO.Hashing;
using FsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.IO;

/// <summary>Each parser reads back what was written, and answers damaged bytes with a result or an <see cref="InvalidDataException"/>.</summary>
public sealed class ParserProperties
{
    private static readonly string[] SavedModels = ["regression", "filter", "restore-tensor", "restore-sparse", "restore-psf"];

    [Seeded]
    public Property Npy_files(RandomSystem s) =>
        s.Holds(() =>
        {
            byte[] bytes = Written(stream => Npy.Write(stream, s.A));
            Expect.Close(s.A, Npy.Read(new MemoryStream(bytes)), 0);
            Survives(bytes, s.Seed, stream => Npy.Read(stream));
        });

    [Seeded]
    public Property Matrix_Market_files(RandomSystem s) =>
        s.Holds(() =>
        {
            byte[] bytes = Written(stream => MatrixMarket.Write(stream, SparseTensor3.FromDense(s.A)));
            Expect.Close(s.A, MatrixMarket.Read(new MemoryStream(bytes), s.Depth).ToDense(), 0);
            Survives(bytes, s.Seed, stream => MatrixMarket.Read(stream, s.Depth));
        });

    [Seeded]
    public Property Nifti_files(RandomSystem s) =>
        s.Holds(() =>
        {
            byte[] bytes = NiftiTests.Blank(s.Rows, s.Columns, s.Depth, secondVersion: s.ZeroSlices, bigEndian: s.Seed % 2 == 0);
            NiftiVolume volume = NiftiVolume.Read(new MemoryStream(bytes));
            s.A.AsSpan().CopyTo(volume.AsSpan());
            bytes = Written(volume.Save);
            Assert.Equal(s.A.Values, NiftiVolume.Read(new MemoryStream(bytes)).Values);
            Survives(bytes, s.Seed, stream => NiftiVolume.Read(stream));
        });

    [Seeded]
    public Property Tiff_files(RandomSystem s) =>
        s.Holds(() =>
        {
            string[] fixtures = [.. Directory.GetFiles(Places.Fixture("tiff"), "*.tif").Order()];
            Survives(File.ReadAllBytes(fixtures[s.Seed % fixtures.Length]), s.Seed, stream => TiffFile.Read(stream, "a.tif"));
        });

    [Seeded]
    public Property Model_payloads(RandomSystem s) =>
        s.Holds(() =>
        {
            var frame = new DataFrame(s.A.ToDataFrameColumn("Features"), s.B.ToDataFrameColumn("Label"));
            byte[] fitted = Written(new MLContext().Transforms.TensorRegression("Out", samples: s.Depth).Fit(frame).Save);
            foreach (
                byte[] bytes in (byte[][])
                    [fitted, File.ReadAllBytes(Places.Fixture($"v1/{SavedModels[s.Seed % SavedModels.Length]}.tkz"))]
            )
            {
                Assert.Equal(bytes, Written(TensorTransformer.Load(new MemoryStream(bytes)).Save));
                Survives(bytes, s.Seed, stream => TensorTransformer.Load(stream));

                // With its checksum mended, the damage reaches the fields.
                Survives(bytes, s.Seed, stream =>
                {
                    byte[] mended = stream.ToArray();
                    if (mended.Length > 4)
                    {
                        BinaryPrimitives.WriteUInt32LittleEndian(mended.AsSpan(^4), Crc32.HashToUInt32(mended.AsSpan(..^4)));
                    }

                    TensorTransformer.Load(new MemoryStream(mended));
                });
            }
        });

    internal static byte[] Written(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }

    internal static void Survives(byte[] bytes, int seed, Action<MemoryStream> read)
    {
        var random = new Random(seed);
        byte[] likely = [0, 1, 0x7F, 0x80, 0xFF, .. "09- \n("u8];
        for (int trial = 0; trial < 25; trial++)
        {
            // Headers are where a wrong byte does the most harm.
            byte[] damaged = bytes[..(trial % 5 == 0 ? random.Next(bytes.Length) : bytes.Length)];
            for (int change = 0; change < trial % 5; change++)
            {
                damaged[random.Next(trial % 2 == 0 ? bytes.Length : Math.Min(130, bytes.Length))] =
                    random.Next(2) == 0 ? likely[random.Next(likely.Length)] : (byte)random.Next(256);
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() => read(new MemoryStream(damaged)));
            Assert.True(error is null or InvalidDataException, error?.ToString());
            Expect.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, 16e6, "The memory taken");
        }
    }
}
