using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>The FMA peak and the memory bandwidth on all cores, and our work as a share of the one that binds it.</summary>
internal static class MachineLimits
{
    private const int Rounds = 10_000_000;

    public static void Run()
    {
        // Other work can hold a core for seconds, so the peak is the best of trials before, between and after the rows.
        double peak = Peak();
        List<(Work Work, double Seconds)> rows = [];
        foreach (Work work in MatrixProducts().Concat(Solves(500, 80, 10)).Concat(Solves(4000, 400, 16)))
        {
            rows.Add((work, Best(work.Run)));
            peak = Math.Max(peak, Peak());
        }

        double bandwidth = Bandwidth();
        Console.WriteLine($"They reach {peak / 1e9:0} GFLOP/s of FMA, and read memory at {bandwidth / 1e9:0.0} GB/s.");
        Header("Work", "Time", "GFLOP/s", "Bound by", "Share of that limit");
        foreach ((Work work, double seconds) in rows)
        {
            double computing = work.Flops / peak;
            double reading = work.Bytes / bandwidth;
            string bound = computing > reading ? "FMA" : "memory";
            string share = $"{Math.Max(computing, reading) / seconds:0%}";
            Row(work.Name, Milliseconds(seconds), $"{work.Flops / seconds / 1e9:0}", bound, share);
        }
    }

    private static double Peak()
    {
        int cores = Environment.ProcessorCount;
        double flopsPerCore = 12.0 * 2 * Simd.Bits / 64 * Rounds;
        return cores * flopsPerCore / Best(() => Workers.For(cores, 1e9, 0, static (_, _) => Saturate()), budget: 0.3);
    }

    private static double Bandwidth()
    {
        const int PerCore = 1 << 25;
        int cores = Environment.ProcessorCount;
        var values = new double[cores * PerCore];
        Array.Fill(values, 1);
        void Read() => Workers.For(cores, 1e9, 0, (_, core) => Entrywise.SumOfSquares(values.AsSpan(core * PerCore, PerCore)));
        return 8.0 * values.Length / Best(Read);
    }

    private static IEnumerable<Work> MatrixProducts()
    {
        using var arena = new Arena();
        foreach ((int m, int k, int n) in new[] { (500, 80, 10), (1000, 1000, 1000) })
        {
            MatrixView left = arena.Matrix(m, k, complex: true);
            MatrixView right = arena.Matrix(k, n, complex: true);
            MatrixView product = arena.Matrix(m, n, complex: true);
            RandomMatrix.Fill(left, seed: 1);
            RandomMatrix.Fill(right, seed: 2);
            yield return new($"Complex GEMM, {m}×{k}×{n}", 8.0 * m * k * n, 0, () => Gemm.Multiply(left, right, product));
        }
    }

    // The textbook's count: a complex operation is four real ones, and a short transform is a matrix product.
    private static IEnumerable<Work> Solves(int m, int n, int d)
    {
        Tensor3 a = Tensor3.Random(m, n, d, 1);
        Tensor3 x = Tensor3.Random(n, d, d, 5);
        Tensor3 b = Noisy(a * x, 1e-3);
        double slices = (2 * d) - 2;
        double transform = 2.0 * m * n * d * d;
        double product = 2.0 * m * n * d * slices;
        double direct = transform + product + ((m + (n / 3.0)) * n * n * slices);

        // A is read to check it and to transform it, and its spectrum is written and read.
        bool inCache = m <= 1000;
        double traffic = inCache ? 0 : 4 * 8.0 * a.Values.Length;
        yield return new($"t-product, {a.Shape}, K = {d}", transform + product, traffic, () => _ = a * x);
        yield return new($"Default solve, {a.Shape}", direct, traffic, () => a.Solve(b));
        if (!inCache)
        {
            yield break;
        }

        var solver = new Tgdbek { Eta = 0.6 };
        var options = new SolveOptions { Reference = a.Solve(b).Solution, Tolerance = 1e-5 };
        double Projection(double size) => slices * ((size * size * size / 3) + (2 * size * size * d) + (2 * n * size * d));
        double RowStep(double size) => Projection(size) + (slices * n * size * size);
        double Flops(Iteration step) => product + Projection(step.ColumnBlock.Count) + RowStep(Math.Min(n, step.RowBlock.Count));
        double steps = solver.Iterate(a, b, options).Sum(Flops);
        yield return new($"TGDBEK, {a.Shape}", direct + steps, 0, () => solver.Solve(a, b, options));
    }

    private static double Saturate() =>
        Simd.Bits switch
        {
            512 => Saturate<Simd512<double>>(),
            256 => Saturate<Simd256<double>>(),
            _ => Saturate<Simd128<double>>(),
        };

    // Twelve independent chains hide the latency of two FMA units.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private static double Saturate<TV>()
        where TV : unmanaged, ISimd<TV, double>
    {
        static TV V(double value) => TV.Broadcast(value);
        TV x = V(Random.Shared.NextDouble()),
            a = V(0),
            b = V(1),
            c = V(2),
            d = V(3),
            e = V(4),
            f = V(5),
            g = V(6),
            h = V(7),
            i = V(8),
            j = V(9),
            k = V(10),
            l = V(11);
        for (int round = 0; round < Rounds; round++)
        {
            (a, b, c, d, e, f) = (a.Plus(x, x), b.Plus(x, x), c.Plus(x, x), d.Plus(x, x), e.Plus(x, x), f.Plus(x, x));
            (g, h, i, j, k, l) = (g.Plus(x, x), h.Plus(x, x), i.Plus(x, x), j.Plus(x, x), k.Plus(x, x), l.Plus(x, x));
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l).Sum();
    }

    private sealed record Work(string Name, double Flops, double Bytes, Action Run);
}
