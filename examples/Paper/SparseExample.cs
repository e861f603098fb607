using TensorKaczmarz;
using TensorKaczmarz.IO;

namespace Paper;

/// <summary>Example 2: five matrices of the SuiteSparse Matrix Collection (Davis and Hu), folded into tensors.</summary>
internal static class SparseExample
{
    private static readonly (string Name, int Depth, double Noise, double Eta, int Budget)[] Matrices =
    [
        ("nos5", 12, 1e-2, 0.5, 300),
        ("ash85", 5, 1e-3, 0.5, 300),
        ("Cities", 2, 1e-3, 0.5, 6000),
        ("WorldCities", 5, 1e-1, 0.7, 6000),
        ("gre_216a", 9, 1e-3, 0.7, 6000),
    ];

    public static void Run(Settings settings, Report report)
    {
        if (settings.Matrices is null)
        {
            Console.WriteLine("The sparse example is skipped. Name the folder of its SuiteSparse matrices with --matrices.\n");
            return;
        }

        int trials = settings.Quick ? 2 : 15;
        List<string[]> rows = [];
        foreach ((string name, int depth, double noise, double eta, int budget) in Matrices)
        {
            // The collection's archives unpack into a folder each.
            string path = Directory
                .EnumerateFiles(settings.Matrices, name + ".mtx*", SearchOption.AllDirectories)
                .FirstOrDefault()
                ?? throw new FileNotFoundException($"There is no {name}.mtx under {settings.Matrices}.");
            Tensor3 a = MatrixMarket.Read(path, depth).ToDense();
            Trial[] systems =
            [
                .. Enumerable
                    .Range(0, trials)
                    .Select(seed => Trial.Of(a, Tensor3.Random(a.Columns, depth, depth, 3 * seed), noise, 1e-6, budget, seed)),
            ];
            rows.AddRange(
                Trial
                    .Methods(eta)
                    .Select(method =>
                        (string[])
                            [
                                $"{name} {a.Rows}×{a.Columns}×{depth}",
                                method.Name,
                                .. Report.Summary([.. systems.Select(trial => trial.Solve(method))]),
                            ]
                    )
            );
            report.Convergence(name, name, [.. Trial.Methods(eta).Select(method => systems[0].Follow(method))]);
        }

        report.Table(
            $"Table 2. SuiteSparse, tolerance 1e-6, at most 300 (nos5, ash85) or 6000 iterations, {trials} trials",
            ["matrix", "method", .. Report.SummaryColumns],
            rows
        );
    }
}
