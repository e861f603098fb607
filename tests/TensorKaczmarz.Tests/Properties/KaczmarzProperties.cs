using FsCheck;

namespace TensorKaczmarz.Tests.Properties;

public sealed class KaczmarzProperties
{
    private static readonly SolveOptions Four = Methods.StaySparse with { Tolerance = 0, MaxIterations = 4 };
    private static readonly LawOptions Tight = new() { Accuracy = 1e-12 };

    [Seeded]
    public Property Tgdbek_is_Algorithm_1_as_written(RandomSystem s) => s.Holds(() => Assert.All(Forms(s.A), a =>
            {
                (Tensor3 x, Tensor3 z) = (0 * s.X, s.B);
                foreach (Iteration step in new Tgdbek { Eta = s.Eta }.Iterate(a, s.B, Four))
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
    public Property Tgdbek_meets_the_bounds_on_Z_and_X(RandomSystem s) =>
        s.Holds(() => RequireSteps(new Tgdbek { Eta = s.Eta }, new KaczmarzClaims { Eta = s.Eta }, s));

    [Seeded]
    public Property The_theory_gives_beta_and_the_limit_of_Z(RandomSystem s) =>
        s.Holds(() =>
        {
            double ratio = Oracle.PositiveSingularValues(s.A)[^1] / Oracle.Bcirc(s.A).FrobeniusNorm();
            Assert.Equal(1 - (s.Eta * ratio * ratio), Theory.ContractionFactor(s.A, s.Eta), 1e-11);
            Expect.Close(s.B - (s.A * s.Solution), Theory.OrthogonalPart(s.A, s.B), scale: s.B.FrobeniusNorm());
        });

    [Seeded]
    public Property The_constants_of_all_blocks_give_a_looser_bound_than_those_of_a_run(RandomSystem s) =>
        s.Holds(() =>
        {
            RandomSystem few = s with { Rows = Math.Min(s.Rows, 6) };
            var options = new SolveOptions { Reference = few.Solution, Tolerance = 1e-7, MaxIterations = 40 };
            Iteration[] run = [.. new Tgdbek { Eta = s.Eta }.Iterate(few.A, few.B, options)];
            (BlockGeometry used, BlockGeometry all) = (Theory.UsedBlocks(run), Theory.AllBlocks(few.A));
            Expect.AtMost(all.Kappa, used.Kappa);
            Expect.AtMost(all.MinSingularValue, used.MinSingularValue);
            (ConvergenceBound tight, ConvergenceBound loose) = (Theory.Bound(run), Theory.Bound(run, all));
            Assert.All(run, step =>
                Expect.AtMost(tight.SquaredErrorAfter(step.Number), (1 + 1e-9) * loose.SquaredErrorAfter(step.Number))
            );
        });

    [Seeded]
    public Property Each_exact_step_zeroes_its_own_residual(RandomSystem s) =>
        s.Holds(() =>
        {
            var projects = new KaczmarzClaims { ProjectsZ = true, ProjectsX = true };
            Assert.All(Methods.Projecting(s.Eta), method => RequireSteps(method, projects, s));
        });

    [Seeded]
    public Property The_error_of_Z_never_grows_and_X_stays_in_the_row_space(RandomSystem s) =>
        s.Holds(() => Assert.All(Methods.Kaczmarz(s.Eta), method => RequireSteps(method, new KaczmarzClaims(), s)));

    private static ITensorOperator[] Forms(Tensor3 a) => [a, SparseTensor3.FromDense(a)];

    private static void RequireSteps(KaczmarzSolver method, KaczmarzClaims claims, RandomSystem s)
    {
        IEnumerable<Iteration> OnSparse(Tensor3 a, Tensor3 b, SolveOptions options) =>
            method.Iterate(SparseTensor3.FromDense(a), b, options with { SmallDenseEntries = 0 });

        s.Obeys(KaczmarzLaws.ForSteps(method.Iterate, claims, Tight), method.Name);
        s.Obeys(KaczmarzLaws.ForSteps(OnSparse, claims, Tight), $"{method.Name} on sparse A");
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
