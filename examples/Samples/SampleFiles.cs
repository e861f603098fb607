using Deblur;
using Fill;
using Microsoft.Data.Analysis;
using TensorKaczmarz;
using TensorKaczmarz.IO;

namespace Samples;

/// <summary>Made-up pictures, recordings and a linear system, each with the fault that a recipe mends.</summary>
internal static class SampleFiles
{
    public static readonly string[] SensorNames = ["outside", "wall", "humidity", "heating"];

    private static readonly (string Name, Action<string> Write)[] Files =
    [
        ("photo.png", path => SaveNoisy(path, TestCard.Sharp(), deviation: 0.1)),
        ("blurred.png", path => TestCard.SaveBlurred(path, sigma: 2)),
        ("shaken.png", path => SaveNoisy(path, Shaken(TestCard.Sharp()), deviation: 0.005)),
        ("scratched.png", path => Picture.FromTensor(Scratched(TestCard.Sharp())).Save(path)),
        ("scan.nii", SaveScan),
        ("sensors.csv", SaveSensors),
        ("train.csv", path => SaveRecording(path, rows: 4000, seed: 1)),
        ("test.csv", path => SaveRecording(path, rows: 1000, seed: 2)),
        ("A.npy", path => Npy.Write(path, A)),
        ("B.npy", path => Npy.Write(path, B)),
        ("A.mtx", path => MatrixMarket.Write(path, SparseTensor3.FromDense(A))),
        ("system.mat", SaveSystem),
    ];

    public static IEnumerable<string> Names => Files.Select(file => file.Name);

    /// <summary>What the sensors would have read without their faults.</summary>
    public static double[][] SensorTruth => Sensors.Record(days: 14, new Random(1));

    /// <summary>The X from which B was made.</summary>
    public static Tensor3 X => Tensor3.Create(20, 2, 4, (i, j, k) => 1.5 + Math.Sin((i / 2.0) + j + k));

    private static Tensor3 A => Tensor3.Random(200, 20, 4, seed: 1);

    private static Tensor3 B => (A * X) + (2 * Tensor3.Random(200, 2, 4, seed: 2));

    /// <exception cref="IOException">A file of one of the names is there already. It may be the user's own.</exception>
    public static void Write(string folder)
    {
        if (Names.FirstOrDefault(name => File.Exists(Path.Join(folder, name))) is string taken)
        {
            throw new IOException($"{Path.Join(folder, taken)} exists, and would be overwritten. Give another folder.");
        }

        foreach ((string name, Action<string> write) in Files)
        {
            write(Path.Join(folder, name));
        }
    }

    private static void SaveNoisy(string path, Tensor3 scene, double deviation) =>
        Picture.FromTensor(scene + (deviation * Tensor3.Random(scene.Rows, scene.Columns, scene.Depth, seed: 1))).Save(path);

    // The camera moves along a hook while its shutter is open. The frame is cut so that it never leaves the scene.
    private static Tensor3 Shaken(Tensor3 scene)
    {
        int[] down = [0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 8];
        int[] across = [0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 7, 6];
        return Tensor3.Create(scene.Rows - down.Max(), scene.Columns - across.Max(), scene.Depth, (y, x, color) =>
            Enumerable.Range(0, down.Length).Average(moment => scene[y + down[moment], x + across[moment], color])
        );
    }

    private static Tensor3 Scratched(Tensor3 scene) =>
        Tensor3.Create(scene.Rows, scene.Columns, scene.Depth, (y, x, color) => (x + (2 * y)) % 150 < 5 ? 0 : scene[y, x, color]);

    // A bright ball in noise, as NIfTI-1 with doubles in voxels of 1 mm.
    private static void SaveScan(string path)
    {
        const int Side = 24;
        const int HeaderSize = 348;
        const int DataStart = 352;
        const short Float64 = 64;
        const byte Millimetres = 2;
        static double FromMiddle(int z, int y, int x) => double.Hypot(double.Hypot(z - 12, y - 12), x - 12);
        Tensor3 ball = Tensor3.Create(Side, Side, Side, (z, y, x) => FromMiddle(z, y, x) < 8 ? 200 : 50);
        Tensor3 noisy = ball + (10 * Tensor3.Random(Side, Side, Side, seed: 1));

        using var file = new BinaryWriter(File.Create(path));
        void Put(int offset, params short[] values)
        {
            file.Seek(offset, SeekOrigin.Begin);
            Array.ForEach(values, file.Write);
        }

        file.Write(HeaderSize);
        Put(offset: 40, 3, Side, Side, Side, 1, 1, 1, 1);
        Put(offset: 70, Float64, 8 * sizeof(double));
        file.Seek(76, SeekOrigin.Begin);
        Array.ForEach([1f, 1f, 1f, 1f], file.Write);
        file.Seek(108, SeekOrigin.Begin);
        file.Write((float)DataStart);
        file.Seek(123, SeekOrigin.Begin);
        file.Write(Millimetres);
        file.Seek(344, SeekOrigin.Begin);
        file.Write("n+1\0\0\0\0\0"u8);
        Array.ForEach(noisy.AsSpan().ToArray(), file.Write);
    }

    private static void SaveSensors(string path)
    {
        var random = new Random(2);
        IEnumerable<double[]> damaged = SensorTruth.Select((values, sensor) => Sensors.Damage(values, sensor, random));
        TableFile.Write(path, new DataFrame(SensorNames.Zip(damaged, Column)));
    }

    // Two clean channels x and y, at 250 Hz. The sensors a and b each see a mixture of them, with noise and mains hum.
    private static void SaveRecording(string path, int rows, int seed)
    {
        Tensor3 noise = 0.1 * Tensor3.Random(rows, 2, 1, seed);
        int[] times = [.. Enumerable.Range(0, rows)];
        double[] x = [.. times.Select(t => Math.Exp(-Math.Pow(((t % 210) - 100) / 30.0, 2)))];
        double[] y = [.. times.Select(t => 0.5 * Math.Sin(t / 31.0) * Math.Sin((t / 97.0) + seed))];
        double[] hum = [.. times.Select(t => 0.2 * Math.Sin(2 * Math.PI * 50 * t / 250))];
        double[] a = [.. times.Select(t => x[t] + (0.3 * y[t]) + hum[t] + noise[t, 0, 0])];
        double[] b = [.. times.Select(t => y[t] - (0.5 * x[t]) + hum[t] + noise[t, 1, 0])];
        TableFile.Write(path, new DataFrame(Column("a", a), Column("b", b), Column("x", x), Column("y", y)));
    }

    private static void SaveSystem(string path)
    {
        VariableFile.Write($"{path}:A", A);
        VariableFile.Write($"{path}:B", B);
    }

    private static DoubleDataFrameColumn Column(string name, double[] values) =>
        new(name, values.Select(value => Math.Round(value, 4)));
}
