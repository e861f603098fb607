using System.Numerics;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Seconds for the code that a NumPy user would write first, and for the fastest that we could write.</summary>
internal readonly record struct NumPyTimes(double Plain, double Best);

/// <summary>What a user would run instead.</summary>
internal sealed record Peers(string Python, string Shared)
{
    private const int LargestReusedAllocation = 1 << 30;

    /// <summary>Runs a script of the folder <c>peers</c>, with OpenBLAS kernels of our vector width.</summary>
    public string Run(string script, params string[] arguments) => Run(script, Environment.ProcessorCount, arguments);

    public string Run(string script, int threads, params string[] arguments)
    {
        Dictionary<string, string> environment = new()
        {
            ["OPENBLAS_NUM_THREADS"] = $"{threads}",
            ["PYTHONDONTWRITEBYTECODE"] = "1",

            // Otherwise glibc gives each large temporary back, and NumPy spends most of a small solve on page faults.
            ["MALLOC_TRIM_THRESHOLD_"] = $"{long.MaxValue}",
            ["MALLOC_MMAP_THRESHOLD_"] = $"{LargestReusedAllocation}",
        };

        // OpenBLAS falls back to old kernels on a processor that it does not know.
        if (Avx2.IsSupported)
        {
            environment["OPENBLAS_CORETYPE"] = Simd.Bits == 512 ? "SkylakeX" : "Haswell";
        }

        return Measure.Run(Python, environment, [Path.Join(AppContext.BaseDirectory, "peers", script), .. arguments]);
    }

    /// <summary>Times one kind of work in <c>dense.py</c>. Each route keeps its better time, on one thread or on all.</summary>
    public NumPyTimes NumPy(string work, Tensor3 a, Tensor3? b = null, double? eta = null)
    {
        using var folder = new ScratchFolder();
        List<string> arguments = [work, .. folder.Save(a, b ?? a).Take(b is null ? 1 : 2)];
        if (eta is not null)
        {
            arguments.Add($"{eta}");
        }

        Dictionary<string, double> TimesOn(int threads) =>
            JsonSerializer.Deserialize<Dictionary<string, double>>(Run("dense.py", threads, [.. arguments]))!;

        Dictionary<string, double>[] runs = [TimesOn(1), TimesOn(Environment.ProcessorCount)];
        return new NumPyTimes(Plain: runs.Min(run => run["plain"]), Best: runs.Min(run => run.Values.Min()));
    }

    /// <summary>Plain Math.NET: an FFT of each tube, and the normal equations by Cholesky for each of the non-redundant slices.</summary>
    public static Tensor3 MathNet(Tensor3 a, Tensor3 b)
    {
        (Matrix<Complex>[] left, Matrix<Complex>[] right) = (Slices(a), Slices(b));
        Matrix<Complex>[] x =
        [
            .. left.Zip(right, (m, r) =>
                m.ConjugateTransposeThisAndMultiply(m).Cholesky().Solve(m.ConjugateTransposeThisAndMultiply(r))
            ),
        ];
        var solution = new Tensor3(a.Columns, b.Columns, a.Depth);
        for (int tube = 0; tube < a.Columns * b.Columns; tube++)
        {
            (int i, int j) = Math.DivRem(tube, b.Columns);
            Complex[] values =
            [
                .. Enumerable.Range(0, a.Depth).Select(f => f < x.Length ? x[f][i, j] : Complex.Conjugate(x[a.Depth - f][i, j])),
            ];
            Fourier.Inverse(values, FourierOptions.Matlab);
            Array.ConvertAll(values, value => value.Real).CopyTo(solution.Values, tube * a.Depth);
        }

        return solution;
    }

    private static Matrix<Complex>[] Slices(Tensor3 tensor)
    {
        Complex[][] tubes =
        [
            .. tensor.Values.Chunk(tensor.Depth).Select(tube => Array.ConvertAll(tube, value => (Complex)value)),
        ];
        Array.ForEach(tubes, tube => Fourier.Forward(tube, FourierOptions.Matlab));
        return
        [
            .. Enumerable
                .Range(0, (tensor.Depth / 2) + 1)
                .Select(f =>
                    Matrix<Complex>.Build.Dense(tensor.Rows, tensor.Columns, (i, j) => tubes[(i * tensor.Columns) + j][f])
                ),
        ];
    }
}
