using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>What a truncated t-SVD costs at each rank, beside the whole one and thresholding.</summary>
internal static class Truncation
{
    private const int Size = 500;
    private const int Depth = 4;
    private static readonly int[] Ranks = [1, 5, 10, 20, 40, 80];

    public static void Run()
    {
        Tensor3 noise = Tensor3.Random(Size, Size, Depth, 1);
        Tensor3 falling = Tensor3.Create(Size, Size, Depth, (i, j, k) => noise[i, j, k] / (j + 1));
        Tensor3 whole = falling * Tensor3.Random(Size, Size, Depth, 2);

        Header([$"Singular values of {whole.Shape}", .. Ranks.Select(rank => $"Rank {rank}"), "`Svd`", "Thresholding"]);
        Time("Falling as 1/j", whole);
        Time("Flat: white noise", noise);
    }

    private static void Time(string name, Tensor3 a)
    {
        TensorSvd all = a.Svd();
        double threshold = a.TruncatedSvd(1).S.FrobeniusNorm() / 10;
        IEnumerable<double> seconds = Ranks
            .Select(rank => Truncated(a, rank, all))
            .Append(Best(() => a.Svd(), leastRuns: 1))
            .Append(Best(() => a.ThresholdSingularValues(threshold)));
        Row([name, .. seconds.Select(Milliseconds)]);
    }

    private static double Truncated(Tensor3 a, int rank, TensorSvd all)
    {
        Tensor3 expected = all.U[.., ..rank, ..] * all.S[..rank, ..rank, ..] * all.V[.., ..rank, ..].Transpose();
        double error = a.TruncatedSvd(rank).Reconstruct().RelativeError(expected);
        if (!(error <= 1e-10))
        {
            throw new InvalidOperationException($"The t-SVD of rank {rank} is off by {error}.");
        }

        return Best(() => a.TruncatedSvd(rank), budget: 0.5, leastRuns: 1);
    }
}
