using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>The t-SVD, the t-product and the choice of a ridge, against NumPy on the same tensors.</summary>
internal static class AlgebraBenchmarks
{
    private const double Tolerance = 1e-13;

    public static void AgainstPeers(Peers peers)
    {
        Header("Work", "Ours", "Plain NumPy", "Ratio", "Tuned NumPy", "Ratio");
        CompareSvd(peers, Tensor3.Random(60, 30, 64, seed: 1));
        CompareSvd(peers, Tensor3.Random(300, 200, 20, seed: 1));
        CompareSvd(peers, Tensor3.Random(1000, 700, 2, seed: 1));
        CompareGram(peers, Tensor3.Random(400, 100, 24, seed: 1));
        CompareProduct(peers, Tensor3.Random(100, 400, 24, seed: 1), Tensor3.Random(400, 100, 24, seed: 2));
        CompareRidge(peers, Tensor3.Random(1200, 800, 2, seed: 1));
    }

    private static void CompareSvd(Peers peers, Tensor3 a)
    {
        RequireClose("The t-SVD", a.Svd().Reconstruct(), a, Tolerance);
        NumPyTimes peer = peers.NumPy("svd", a);
        Row([$"t-SVD, {a.Shape}", .. Against(peer, Best(() => a.Svd(), budget: 3))]);
    }

    // The transpose is part of our time, since that is how a user writes it.
    private static void CompareGram(Peers peers, Tensor3 a)
    {
        Tensor3 probe = Tensor3.Random(a.Columns, 1, a.Depth, seed: 2);
        RequireClose("The t-product", a.Transpose() * a * probe, a.Transpose() * (a * probe), Tolerance);
        NumPyTimes peer = peers.NumPy("gram", a);
        Row([$"Aᵀ∗A, {a.Shape}", .. Against(peer, Best(() => _ = a.Transpose() * a))]);
    }

    private static void CompareProduct(Peers peers, Tensor3 a, Tensor3 b)
    {
        Tensor3 probe = Tensor3.Random(b.Columns, 1, b.Depth, seed: 3);
        RequireClose("The t-product", a * b * probe, a * (b * probe), Tolerance);
        NumPyTimes peer = peers.NumPy("product", a, b);
        Row([$"A∗B, {a.Shape} by {b.Shape}", .. Against(peer, Best(() => _ = a * b))]);
    }

    private static void CompareRidge(Peers peers, Tensor3 a)
    {
        Tensor3 b = Noisy(a * Tensor3.Random(a.Columns, 1, a.Depth, seed: 2), 0.1);
        var options = new SolveOptions { Ridge = Ridge.Auto };
        NumPyTimes peer = peers.NumPy("svd", a);
        Row([$"Solve with `Ridge.Auto`, {a.Shape}, against one t-SVD", .. Against(peer, Best(() => a.Solve(b, options)))]);
    }
}
