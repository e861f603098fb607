using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>The FMA peak and the memory bandwidth on all cores, and our work as a share of the one that binds it.</summary>
internal static class MachineLimits
{
    private const int Rounds = 10_000_000;
    private const int PeakAttempts = 6;

    public static void Run()
    {
        int cores = Environment.ProcessorCount;
        double flopsPerCore = 12.0 * 2 * Simd.Bits / 64 * Rounds;
        double Peak() => cores * flopsPerCore / Best(() => Workers.For(cores, 1e9, 0, static (_, _) => Saturate()), budget: 0.5);

        // The system sometimes leaves two threads on one core until they have slept.
        double peak = 0;
        for (int attempt = 0; attempt < PeakAttempts; attempt++)
        {
            Thread.Sleep(50);
            peak = Math.Max(peak, Peak());
        }

        Tensor3 large = new(cores, 1 << 24, 2);
        large.AsSpan().Fill(1);
        double bandwidth =
            8.0
            * large.Values.Length
            / Best(() =>
                Workers.For(cores, 1e9, large.Values, static (values, core) =>
                    Entrywise.SumOfSquares(values.AsSpan(core << 25, 1 << 25))
                )
            );
        Console.WriteLine(
            $"{cores} cores with {Simd.Bits}-bit vectors: {peak / 1e9:0} GFLOP/s of FMA, and {bandwidth / 1e9:0.0} GB/s read from memory."
        );

        Header("Work", "Time", "GFLOP/s", "GB/s", "Bound by", "Share of that limit");
        void Show(string work, double flops, double bytes, Action action)
        {
            (double time, bool compute) = (Best(action), flops / peak > bytes / bandwidth);
            Row(
                work,
                Milliseconds(time),
                $"{flops / time / 1e9:0}",
                bytes == 0 ? "in cache" : $"{bytes / time / 1e9:0.0}",
                compute ? "FMA" : "memory",
                $"{Math.Max(flops / peak, bytes / bandwidth) / time:0%}"
            );
        }

        using var arena = new Arena();
        foreach ((int m, int k, int n) in new[] { (500, 80, 10), (1000, 1000, 1000) })
        {
            MatrixView left = arena.Matrix(m, k, complex: true);
            MatrixView right = arena.Matrix(k, n, complex: true);
            MatrixView product = arena.Matrix(m, n, complex: true);
            RandomMatrix.Fill(left, seed: 1);
            RandomMatrix.Fill(right, seed: 2);
            Show($"Complex GEMM, {m}×{k}×{n}", 8.0 * m * k * n, 0, () => Gemm.Multiply(left, right, product));
        }

        foreach ((int m, int n, int d) in new[] { (500, 80, 10), (4000, 400, 16) })
        {
            // Counted: a complex operation as four real ones on the non-redundant slices, and short transforms as the matrix products that they are.
            (Tensor3 a, Tensor3 x) = (Tensor3.Random(m, n, d, 1), Tensor3.Random(n, d, d, 5));
            Tensor3 b = Noisy(a * x, 1e-3);
            double slices = (2 * d) - 2,
                transform = 2.0 * m * n * d * d,
                product = 2.0 * m * n * d * slices,
                gram = (m + (n / 3.0)) * n * n * slices;

            // A is read to check it and to transform it, and its spectrum is written and read.
            double traffic = m > 1000 ? 4 * 8.0 * a.Values.Length : 0;
            Show($"t-product, {a.Shape}, K = {d}", transform + product, traffic, () => _ = a * x);
            Show($"Default solve, {a.Shape}", transform + gram + product, traffic, () => a.Solve(b));
            if (m == 500)
            {
                (Tgdbek solver, var options) = (
                    new() { Eta = 0.6 },
                    new SolveOptions { Reference = a.Solve(b).Solution, Tolerance = 1e-5 }
                );
                double Step(double size) => slices * ((size * size * size / 3) + (2 * size * size * d) + (2 * n * size * d));
                double steps = solver
                    .Iterate(a, b, options)
                    .Sum(step =>
                        product
                        + Step(step.ColumnBlock.Count)
                        + Step(Math.Min(n, step.RowBlock.Count))
                        + (slices * n * Math.Pow(Math.Min(n, step.RowBlock.Count), 2))
                    );
                Show($"TGDBEK, {a.Shape}", transform + gram + product + steps, 0, () => solver.Solve(a, b, options));
            }
        }

        // Why the factorisations are ours too.
        Tensor3 tall = Tensor3.Random(500, 80, 1, 1);
        Matrix<double> matrix = tall.FrontalSlice(0);
        Console.WriteLine(
            $"\nPseudoinverse of a 500×80 matrix: {Milliseconds(Best(() => tall.PseudoInverse()))}, and {Milliseconds(Best(() => matrix.PseudoInverse()))} in Math.NET."
        );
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
}
