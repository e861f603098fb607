using System.Numerics;
using System.Text.Json;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Benchmarks;

/// <summary>What a user would run instead.</summary>
internal sealed record Peers(string Python, string Shared)
{
    /// <summary>Seconds for NumPy's lstsq and Cholesky, and for its TGDBEK if η is given. They are NaN where the script is absent.</summary>
    public (double Direct, double Tgdbek) NumPy(Tensor3 a, Tensor3 b, double? eta)
    {
        string script = Path.Join(Shared, "oracle", "peers.py");
        if (!File.Exists(script))
        {
            Console.Error.WriteLine($"There is no {script}, so NumPy is not timed.");
            return (double.NaN, double.NaN);
        }

        using var folder = new ScratchFolder();
        var times = JsonSerializer.Deserialize<Dictionary<string, double>>(
            Measure.Run(Python, [script, .. folder.Save(a, b), .. eta is null ? [] : new[] { $"{eta}" }])
        )!;
        return (Math.Min(times["lstsq"], times["cholesky"]), times.GetValueOrDefault("tgdbek", double.NaN));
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
