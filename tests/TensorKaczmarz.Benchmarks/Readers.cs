using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Each reader on a file of a usual size, and on one ten times as large.</summary>
internal static class Readers
{
    public static void Run()
    {
        string[] names = [.. Enumerable.Range(0, 16).Select(i => $"c{i}")];
        void WriteCsv(string path, int scale) =>
            File.WriteAllLines(
                path,
                Tensor3
                    .Random(20_000 * scale, 16, 1, 1)
                    .Values.Chunk(16)
                    .Select(row => string.Join(',', row.Select(value => $"{value:0.0000}")))
                    .Prepend(string.Join(',', names))
            );
        void WritePicture(string path, int scale) =>
            Picture
                .FromTensor(Tensor3.Create(600 * scale, 1000, 3, (i, j, k) => 0.5 + (0.4 * Math.Sin((i % 600 * j / 9e3) + k))))
                .Save(path);
        (string Name, string File, Action<string, int> Write, Action<string> Read)[] formats =
        [
            ("npy", "a.npy", (path, scale) => Npy.Write(path, Tensor3.Random(2000 * scale, 80, 10, 1)), path => Npy.Read(path)),
            (
                "Matrix Market",
                "a.mtx",
                (path, scale) => MatrixMarket.Write(path, SolverChoice.Sparse(20_000 * scale)),
                path => MatrixMarket.Read(path, 8)
            ),
            ("CSV, streamed", "a.csv", WriteCsv, path => Latency.Drain<double>(Csv.Open(path, names), names)),
            ("CSV, into a DataFrame", "a.csv", WriteCsv, path => Csv.Read(path)),
            ("NIfTI", "a.nii", WriteVolume, path => NiftiVolume.Read(path)),
            ("PNG", "a.png", WritePicture, path => Picture.Read(path)),
            ("JPEG", "a.jpg", WritePicture, path => Picture.Read(path)),
            ("TIFF", "a.tif", WritePicture, path => Picture.Read(path)),
            ("TIFF of 500 small pages", "a.tif", WritePages, path => ArrayFile.Read(path)),
        ];
        Header("Reader", "Usual file", "MB/s", "MB/s at ten times the size", "Time ratio");
        foreach ((string name, string file, Action<string, int> write, Action<string> read) in formats)
        {
            using var folder = new ScratchFolder();
            (double Megabytes, double Seconds) At(int scale)
            {
                write(folder[file], scale);
                return (
                    new FileInfo(folder[file]).Length / 1e6,
                    Enumerable.Range(0, 9).Min(_ => OnFreshMemory(() => read(folder[file])))
                );
            }

            ((double size, double time), (double largeSize, double largeTime)) = (At(1), At(10));
            Row(name, $"{size:0.0} MB", $"{size / time:0}", $"{largeSize / largeTime:0}", $"{largeTime / time:0.0}");
        }
    }

    // A program reads a file once, into memory that it has not touched. Repeats would let only the small file reuse warm pages.
    private static double OnFreshMemory(Action read)
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return Best(read, budget: 0, leastRuns: 1);
    }

    private static void WritePages(string path, int scale) =>
        NetVips.Image.Gaussnoise(32, 32 * 500 * scale).Cast(NetVips.Enums.BandFormat.Ushort).Tiffsave(path, pageHeight: 32);

    // A NIfTI-1 volume of 16-bit zeros.
    private static void WriteVolume(string path, int scale)
    {
        var bytes = new byte[352 + (2 * 128 * 128 * 100 * scale)];
        foreach ((int at, int value) in new[] { (0, 348), (40, 3), (42, 128), (44, 128), (46, 100 * scale), (70, 4) })
        {
            BitConverter.TryWriteBytes(bytes.AsSpan(at), (short)value);
        }

        "n+1"u8.CopyTo(bytes.AsSpan(344));
        File.WriteAllBytes(path, bytes);
    }
}
