using FsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests.Properties;

public sealed class SolverProperties
{
    [Seeded]
    public Property Every_solver_reaches_the_pseudoinverse_solution(RandomSystem s) =>
        s.Holds(() =>
            Assert.All(Methods.All(s.Eta), method => RequireSolution(s.Tame, method.Name, (a, b) => method.Solve(a, b)))
        );

    [Seeded]
    public Property Converged_means_accurate_however_hard_the_system(RandomSystem s) =>
        s.Holds(() =>
        {
            Tensor3 a = s.Columns > 1 ? Oracle.ScaledColumns(s.A, 1e4) : s.A,
                expected = Oracle.LeastSquares(a, s.B);
            Reaches(expected, new Tgdbek { Eta = s.Eta }.Solve(a, s.B));
            SolveOptions brief = Methods.StaySparse with { MaxIterations = 150 };
            foreach (
                SolveResult result in from method in Methods.All(s.Eta)
                                      from form in (ITensorOperator[])[a, SparseTensor3.FromDense(a)]
                                      select method.Solve(form, s.B, brief)
            )
            {
                Expect.AtMost(result.Converged ? result.Solution.RelativeError(expected) : 0, 1e-5, $"The error of {result}");
            }
        });

    [Seeded(MaxTest = 40)]
    public Property Sparse_dense_and_matrix_free_forms_give_one_X(RandomSystem s) =>
        s.Holds(() =>
        {
            Assert.All(Methods.All(s.Eta), method =>
                RequireSolution(s.Tame, method.Name, (a, b) => method.Solve(SparseTensor3.FromDense(a), b, Methods.StaySparse))
            );
            Assert.All([Solver.Default, new Cgls(), new BoundedSolver()], method =>
                RequireSolution(s.Tame, method.Name, (a, b) => method.Solve(new Hidden(a), b))
            );
        });

    [Seeded(MaxTest = 40)]
    public Property Every_solver_reaches_the_ridge_solution(RandomSystem s) =>
        s.Holds(() =>
        {
            Tensor3 a = s.TameA;
            Matrix<double> m = Oracle.Bcirc(a),
                normal = m.TransposeThisAndMultiply(m) + (s.Eta * Matrix<double>.Build.DenseIdentity(m.ColumnCount));
            Tensor3 expected = Tensor3.Fold(normal.Solve(m.TransposeThisAndMultiply(s.B.Unfold())), s.Depth);
            SolveOptions options = Methods.StaySparse with { Ridge = s.Eta };
            Assert.All(Methods.All(), method => Reaches(expected, method.Solve(a, s.B, options)));
            Assert.All<ITensorOperator>([SparseTensor3.FromDense(a), new Hidden(a)], form =>
                Reaches(expected, new Cgls().Solve(form, s.B, options))
            );
        });

    [Seeded(MaxTest = 30)]
    public Property Solvers_honour_the_transform_and_the_order(RandomSystem s) =>
        s.Holds(() =>
        {
            int[] Shape(int rows, int columns) => [rows, columns, s.Depth, 3];
            Tensor3 OfOrderFour(int rows, int columns) =>
                TensorN
                    .FromArray(Tensor3.Random(rows, columns, 3 * s.Depth, s.Seed + columns).AsSpan(), Shape(rows, columns))
                    .AsTensor3();
            foreach (
                (Tensor3 a, Tensor3 b) in new[]
                {
                    (OfOrderFour(s.Columns + 12, s.Columns), OfOrderFour(s.Columns + 12, 11)),
                    (s.A.Under(TubeTransform.Cosine).Qr().Q, s.B.Under(TubeTransform.Cosine)),
                }
            )
            {
                Assert.All([Solver.Default, new Tgdbek(), new Averaged(), new Cgls()], method =>
                    Reaches(a.PseudoInverse() * b, method.Solve(a, b))
                );
            }
        });

    [Seeded(MaxTest = 40)]
    public Property A_bounded_solution_meets_the_optimality_conditions(RandomSystem s) =>
        s.Holds(() =>
        {
            SolveResult result = s.A.Solve(s.B, new SolveOptions { Bounds = new Bounds(-0.05, 0.1), Tolerance = 1e-8 });
            Assert.True(result.Converged, result.ToString());
            double[] descent = s.A.MultiplyTransposed(s.B - (s.A * result.Solution)).Values;
            Assert.All(result.Solution.Values.Zip(descent), entry =>
            {
                Assert.InRange(entry.First, -0.05, 0.1);
                Expect.AtMost(
                    entry.First == -0.05 ? entry.Second
                        : entry.First == 0.1 ? -entry.Second
                        : Math.Abs(entry.Second),
                    1e-5,
                    "The pull on an entry"
                );
            });
        });

    // The systems are enlarged until their loops are shared between threads.
    [Seeded(MaxTest = 8)]
    public Property The_number_of_threads_changes_no_bit(RandomSystem s) =>
        s.Holds(() =>
        {
            RandomSystem large = s with
            {
                Rows = 40 * s.Rows,
                Columns = 15 * s.Columns,
                RightHandSides = 9 * s.RightHandSides,
                Rank = 15 * s.Rank,
            };
            (Tensor3 dense, Tensor3 b) = (large.A, large.B);
            var sparse = SparseTensor3.FromDense(
                Tensor3.Create(large.Rows, large.Columns, s.Depth, (i, j, k) => (i + (3 * j) + k) % 5 == 0 ? dense[i, j, k] : 0)
            );
            foreach (
                (Solver method, ITensorOperator a) in from method in Methods.All(s.Eta)
                                                      from a in (ITensorOperator[])[dense, sparse]
                                                      select (method, a)
            )
            {
                Tensor3 On(int threads) =>
                    method
                        .Solve(a, b, Methods.StaySparse with { MaxThreads = threads, MaxIterations = 3, Tolerance = 0 })
                        .Solution;
                Expect.SameBits(On(1), On(8));
            }
        });

    // The other laws of a solver cost five more solves, and SolverLawsTests holds every method to them.
    private static void RequireSolution(RandomSystem s, string name, Func<Tensor3, Tensor3, SolveResult> solve)
    {
        Tensor3 Converged(Tensor3 a, Tensor3 b)
        {
            SolveResult result = solve(a, b);
            Assert.True(result.Converged, result.ToString());
            return result.Solution;
        }

        IReadOnlyList<Law> laws = SolverLaws.For(Converged, new LawOptions { Accuracy = 1e-7 });
        s.Obeys([laws.Single(law => law.Name == "known solution")], name);
    }

    private static void Reaches(Tensor3 expected, SolveResult result)
    {
        Assert.True(result.Converged, result.ToString());
        Expect.Close(expected, result.Solution, 1e-5, what: result.Method);
    }
}
