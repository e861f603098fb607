using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>The default solve against the best of the methods, each stopping by itself.</summary>
internal static class AutoChoice
{
    private static readonly Solver[] Rivals = [new DirectSolver(), new Cgls(), new Tgdbek { AdaptEta = true }, new Accelerated()];

    /// <summary>Every matrix of the SuiteSparse folder, whole and folded into tubes.</summary>
    public static void OnPublishedMatrices(Peers peers)
    {
        WriteHeader();
        string folder = Path.Join(peers.Shared, "data", "suitesparse");
        foreach (string path in Directory.GetFiles(folder, "*.mtx").Where(path => !path.Contains("_rhs")).Order())
        {
            SparseTensor3 matrix = MatrixMarket.Read(path);
            int fold = Enumerable.Range(2, 11).Last(depth => matrix.Columns % depth == 0);
            foreach (SparseTensor3 a in (SparseTensor3[])[matrix, MatrixMarket.Read(path, fold)])
            {
                string name = $"{Path.GetFileNameWithoutExtension(path)}, {a.Rows}×{a.Columns}×{a.Depth}";
                Compare(name, a, Noisy(a * Tensor3.Random(a.Columns, 1, a.Depth, 5), 0.01));
            }
        }

        SparseTensor3 gradient = Gradient(40);
        Compare("The gradient of a 40×40 picture", gradient, Tensor3.Random(gradient.Rows, 1, 1, 5));
    }

    /// <summary>Plain least-squares systems of the kinds on which Kaczmarz methods are said to win.</summary>
    public static void WhereKaczmarzMayWin()
    {
        WriteHeader();
        Tensor3 tall = Tensor3.Random(20_000, 200, 4, 1);
        Tensor3 square = Tensor3.Random(1500, 1000, 1, 1);
        Tensor3 spikes = Tensor3.Random(1500, 50, 1, 2) * Tensor3.Random(50, 1000, 1, 3);
        (string Name, Tensor3 A, double Noise)[] systems =
        [
            ("Very tall, consistent", tall, 0),
            ("Very tall, consistent", Tensor3.Random(40_000, 1000, 1, 1), 0),
            ("Very tall, noisy", tall, 0.01),
            ("Coherent rows, consistent", Tensor3.Create(20_000, 200, 4, (i, j, k) => 1 + (0.01 * tall[i, j, k])), 0),
            ("Coherent rows, noisy", Tensor3.Create(1500, 1000, 1, (i, j, k) => 1 + (0.01 * square[i, j, k])), 0.01),
            ("50 large singular values, consistent", square + (30 * spikes), 0),
        ];
        foreach ((string name, Tensor3 a, double noise) in systems)
        {
            Compare($"{name}, {a.Rows}×{a.Columns}×{a.Depth}", a, Noisy(a * Tensor3.Random(a.Columns, 1, a.Depth, 5), noise));
        }
    }

    private static void WriteHeader() =>
        Header("System", "direct", "cgls", "tgdbek, adaptive", "accelerated", "auto", "Its choice", "Over the best");

    private static void Compare(string name, ITensorOperator a, Tensor3 b)
    {
        double[] times = [.. Rivals.Select(solver => Time(solver, a, b))];
        double auto = Time(Solver.Default, a, b);
        IEnumerable<string> cells = times.Append(auto).Select(time => double.IsFinite(time) ? Milliseconds(time) : "over 3 s");
        Row([name, .. cells, a.Solve(b).Method, $"{auto / times.Min():0.00}"]);
    }

    private static double Time(Solver solver, ITensorOperator a, Tensor3 b)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        try
        {
            SolveResult first = solver.Solve(a, b, new SolveOptions { CancellationToken = limit.Token });
            if (!first.Converged)
            {
                return double.PositiveInfinity;
            }

            return first.Elapsed.TotalSeconds > 0.5 ? first.Elapsed.TotalSeconds : Best(() => solver.Solve(a, b), 0.2, 2);
        }
        catch (OperationCanceledException)
        {
            return double.PositiveInfinity;
        }
    }

    // The differences of neighbouring pixels. A constant picture is its null space.
    private static SparseTensor3 Gradient(int size)
    {
        int[] pixels = [.. Enumerable.Range(0, size * size)];
        (int From, int To)[] pairs =
        [
            .. pixels.Where(at => at % size > 0).Select(at => (at - 1, at)),
            .. pixels.Where(at => at >= size).Select(at => (at - size, at)),
        ];
        var entries = pairs.SelectMany((pair, row) => new[] { (row, pair.From, 0, -1.0), (row, pair.To, 0, 1.0) });
        return new SparseTensor3(pairs.Length, pixels.Length, 1, entries);
    }
}
