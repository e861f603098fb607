using FsCheck;

namespace TensorKaczmarz.Tests.Properties;

public sealed class KaczmarzProperties
{
    private static readonly SolveOptions Twelve = Methods.StaySparse with { Tolerance = 0, MaxIterations = 12 };

    [Seeded]
    public Property Tgdbek_is_Algorithm_1_as_written(RandomSystem s) => s.Holds(() => Assert.All(Forms(s.A), a =>
            {
                (Tensor3 x, Tensor3 z) = (0 * s.X, s.B);
                foreach (Iteration step in new Tgdbek { Eta = s.Eta }.Iterate(a, s.B, Twelve with { MaxIterations = 4 }))
                {
                    RequireGreedy(step.ColumnBlock, s.A.Transpose(), s.A.Transpose() * z, s);
                    Tensor3 columns = s.A.SelectColumns(step.ColumnBlock);
                    z -= columns * Oracle.LeastSquares(columns, z);
                    Tensor3 residual = s.B - z - (s.A * x);
                    RequireGreedy(step.RowBlock, s.A, residual, s);
                    x += Oracle.LeastSquares(s.A.SelectRows(step.RowBlock), residual.SelectRows(step.RowBlock));
                    Expect.Close(z, step.Z, 1e-8, s.B.FrobeniusNorm(), "Z");
                    Expect.Close(x, step.X, 1e-8, what: "X");
                }
            }));

    [Seeded]
    public Property Tgdbek_contracts_Z_by_beta_at_every_step(RandomSystem s) =>
        s.Holds(() =>
        {
            double beta = Theory.ContractionFactor(s.A, s.Eta);
            Expect.Close(
                1 - (s.Eta * Math.Pow(Oracle.PositiveSingularValues(s.A)[^1] / Oracle.Bcirc(s.A).FrobeniusNorm(), 2)) + 1,
                beta + 1
            );
            Assert.All(ZErrors(new Tgdbek { Eta = s.Eta }, s.A, s), pair =>
                Expect.AtMost(pair.After, (Math.Sqrt(beta + 1e-15) * pair.Before) + 1e-9)
            );
        });

    [Seeded]
    public Property The_main_theorem_bounds_whole_runs(RandomSystem s) =>
        s.Holds(() =>
        {
            Tensor3 solution = Oracle.LeastSquares(s.A, s.B);
            Iteration[] run =
            [
                .. new Tgdbek { Eta = s.Eta }.Iterate(
                    s.A,
                    s.B,
                    new SolveOptions
                    {
                        Reference = solution,
                        Tolerance = 1e-7,
                        MaxIterations = 40,
                    }
                ),
            ];
            BlockGeometry used = Theory.UsedBlocks(run),
                all = s.Rows <= 6 ? Theory.AllBlocks(s.A) : used;
            Expect.AtMost(all.Kappa, used.Kappa);
            Expect.AtMost(all.MinSingularValue, used.MinSingularValue);
            Assert.All([Theory.Bound(run), Theory.Bound(run, all)], bound =>
                Assert.All(run, step =>
                    Expect.AtMost(
                        Math.Pow((step.X - solution).FrobeniusNorm(), 2),
                        bound.SquaredErrorAfter(step.Number) + (1e-12 * bound.SquaredStartError)
                    )
                )
            );
        });

    [Seeded]
    public Property Each_exact_step_zeroes_its_own_residual(RandomSystem s) =>
        s.Holds(() =>
        {
            foreach ((KaczmarzSolver method, Iteration step) in Runs(Methods.Projecting(s.Eta), s))
            {
                double size = 1e-9 * (1 + s.A.FrobeniusNorm()) * (s.B.FrobeniusNorm() + step.X.FrobeniusNorm());
                Tensor3 columns = s.A.MultiplyTransposed(step.Z),
                    rows = s.B - step.Z - (s.A * step.X);
                Assert.All(step.ColumnBlock, j =>
                    Expect.AtMost(columns.HorizontalSlice(j).FrobeniusNorm(), size, $"{method.Name}: A_jᵀ∗Z")
                );
                Assert.All(step.RowBlock, i =>
                    Expect.AtMost(rows.HorizontalSlice(i).FrobeniusNorm(), size, $"{method.Name}: the row residual")
                );
            }
        });

    [Seeded]
    public Property The_error_of_Z_never_grows(RandomSystem s) =>
        s.Holds(() =>
            Assert.All(
                from method in Methods.Kaczmarz(s.Eta)
                from a in Forms(s.A)
                from pair in ZErrors(method, a, s)
                select (method.Name, pair),
                step => Expect.AtMost(step.pair.After, step.pair.Before + 1e-9, step.Name)
            )
        );

    [Seeded]
    public Property X_stays_in_the_range_of_the_transpose(RandomSystem s) =>
        s.Holds(() =>
        {
            Tensor3 projector = s.A.RowSpaceProjector();
            Assert.All(Runs(Methods.Kaczmarz(s.Eta), s), run =>
                Expect.Close(run.Step.X, projector * run.Step.X, 1e-8, what: run.Method.Name)
            );
        });

    private static ITensorOperator[] Forms(Tensor3 a) => [a, SparseTensor3.FromDense(a)];

    private static IEnumerable<(KaczmarzSolver Method, Iteration Step)> Runs(KaczmarzSolver[] methods, RandomSystem s) =>
        from method in methods
        from a in Forms(s.A)
        from step in method.Iterate(a, s.B, Twelve)
        select (method, step);

    private static IEnumerable<(double Before, double After)> ZErrors(KaczmarzSolver method, ITensorOperator a, RandomSystem s)
    {
        Tensor3 limit = Theory.OrthogonalPart(s.A, s.B);
        double[] errors =
        [
            .. method.Iterate(a, s.B, Twelve).Select(step => step.Z).Prepend(s.B).Select(z => (z - limit).FrobeniusNorm()),
        ];
        return errors.Zip(errors.Skip(1));
    }

    // Scores that tie with the threshold, or are pure round-off, may fall either way.
    private static void RequireGreedy(IReadOnlyList<int> block, Tensor3 slices, Tensor3 residuals, RandomSystem s)
    {
        double[] norms = [.. Enumerable.Range(0, slices.Rows).Select(i => slices.HorizontalSlice(i).FrobeniusNorm())];
        double[] scores =
        [
            .. norms.Select((norm, i) => norm > 0 ? Math.Pow(residuals.HorizontalSlice(i).FrobeniusNorm() / norm, 2) : -1),
        ];
        double threshold = s.Eta * scores.Max(),
            slack = (1e-6 * threshold) + 1e-14;
        Assert.All(Enumerable.Range(0, scores.Length), i =>
            Assert.True(block.Contains(i) ? scores[i] >= threshold - slack : scores[i] <= threshold + slack)
        );
    }
}
