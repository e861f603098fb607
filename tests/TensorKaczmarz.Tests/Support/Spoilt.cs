namespace TensorKaczmarz.Tests;

/// <summary>A Gaussian system with 1% noise, some of whose horizontal slices of B have been spoilt.</summary>
internal sealed record Spoilt(Tensor3 A, Tensor3 B, Tensor3 X, int[] Wrong)
{
    public int[] Sound => [.. Enumerable.Range(0, A.Rows).Except(Wrong)];

    /// <summary>Least squares on the sound slices.</summary>
    public Tensor3 Ideal => new DirectSolver().Solve(A.SelectRows(Sound), B.SelectRows(Sound)).Solution;

    public static Spoilt Of(int rows, int columns, int depth, int sides, double share, string fault = "noise", int seed = 0) =>
        Of(Tensor3.Random(rows, columns, depth, seed) / Math.Sqrt(columns * depth), sides, share, fault, seed);

    public static Spoilt Of(Tensor3 a, int sides, double share, string fault = "noise", int seed = 0, double noise = 0.01)
    {
        var random = new Random(seed);
        Tensor3 x = Tensor3.Random(a.Columns, sides, a.Depth, seed + 1);
        Tensor3 b = (a * x) + (noise * Tensor3.Random(a.Rows, sides, a.Depth, seed + 2));
        Tensor3 other = a * Tensor3.Random(a.Columns, sides, a.Depth, seed + 3);
        Tensor3 gaussian = Tensor3.Random(a.Rows, sides, a.Depth, seed + 4);
        int[] wrong = [.. Enumerable.Range(0, a.Rows).OrderBy(_ => random.Next()).Take((int)(share * a.Rows)).Order()];
        Tensor3 spoilt = Tensor3.Create(a.Rows, sides, a.Depth, (i, j, k) =>
            (wrong.Contains(i) ? fault : "none") switch
            {
                "noise" => b[i, j, k] + (10 * gaussian[i, j, k]),
                "slight" => b[i, j, k] + (10 * noise * gaussian[i, j, k]),
                "zeros" => 0,
                "offset" => b[i, j, k] + 1,
                "other" => other[i, j, k],
                "spike" => b[i, j, k] + (j + k == 0 ? 5 : 0),
                "any size" => b[i, j, k] + (Math.Pow(10, i % 30) * gaussian[i, j, k]),
                "largest" => double.MaxValue,
                _ => b[i, j, k],
            }
        );
        return new Spoilt(a, spoilt, x, wrong);
    }
}
