using Microsoft.Data.Analysis;
using Microsoft.ML;
using TensorKaczmarz.Tests.Solvers;

namespace TensorKaczmarz.Tests.ML;

/// <summary>The robust, sparse and low-rank solvers in the estimators and their saved models.</summary>
public sealed class RowActionModelTests
{
    private readonly MLContext ml = new();

    // What the fixtures were fitted on.
    private static Tensor3 FixtureA => Tensor3.Create(24, 2, 2, (i, j, k) => Math.Sin((i * i) + (3 * i * j) + (2 * k)));

    private static Tensor3 FixtureX => Tensor3.Create(2, 1, 2, (i, _, k) => 1 + i - (3 * k));

    private static Tensor3 FixtureB => (FixtureA * FixtureX) + Tensor3.Create(24, 1, 2, (i, _, _) => i is 5 or 17 ? 9 : 0);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_robust_regression_is_the_plain_one_on_the_sound_examples(bool intercept)
    {
        var system = Spoilt.Of(200, 4, 3, 2, 0.25, "offset");
        Tensor3 labels = Tensor3.Create(200, 2, 3, (i, j, k) => system.B[i, j, k] + (intercept ? 50 + j - k : 0));
        var options = new TensorRegressionOptions { Samples = 3, Intercept = intercept };
        DataFrame sound = Examples(system.A.SelectRows(system.Sound), labels.SelectRows(system.Sound));
        TensorRegressionTransformer ideal = ml.Transforms.TensorRegression(options).Fit(sound);

        var robust = options with { Solver = new RobustSolver() };
        var model = Reloaded(ml.Transforms.TensorRegression(robust).Fit(Examples(system.A, labels)));

        Assert.Equal(system.Wrong, model.Result.LeftOut);
        Assert.Equal(150, model.Statistics.Examples);
        Expect.Close(ideal.Transform(sound).ToTensor("Score"), model.Transform(sound).ToTensor("Score"), 1e-9);
    }

    [Fact]
    public void A_regression_in_doubt_says_why_and_keeps_its_model()
    {
        var system = Spoilt.Of(300, 4, 6, 2, 0.6);
        TensorRegressionEstimator estimator = ml.Transforms.TensorRegression("Out", samples: 6, solver: new RobustSolver());

        var error = Assert.Throws<NotConvergedException>(() => estimator.Fit(Examples(system.A, system.B)));

        Assert.Contains("Too many slices are wrong", error.Message, StringComparison.Ordinal);
        Assert.Equal(StopReason.Ambiguous, Reloaded((TensorRegressionTransformer)error.Model).Result.StopReason);
    }

    [Fact]
    public void A_robust_filter_passes_over_wild_labels()
    {
        FirRecording clean = new(4000, seed: 1, noise: 0.1);
        FirRecording wild = new(4000, seed: 1, noise: 0.1);
        wild.Y[0][700] = wild.Y[0][2900] = 9999;
        double Gap(Func<Solver?, IEstimator<ITransformer>> estimator, Solver? solver)
        {
            Tensor3 Predicted(FirRecording from, Solver? with) =>
                estimator(with).Fit(FirRecording.Joined([from])).Transform(FirRecording.Joined([clean])).ToTensor("out");
            return Predicted(wild, solver).RelativeError(Predicted(clean, null));
        }

        Assert.All<Func<Solver?, IEstimator<ITransformer>>>(
            [
                solver => ml.Transforms.MultichannelFilter(["out"], ["x0", "x1"], ["y0"], 32, solver),
                solver =>
                    ml.Transforms.LaggedFilter(["out"], ["x0", "x1"], ["y0"], new() { Past = 4, Future = 2, Solver = solver }),
            ],
            estimator => Assert.True(Gap(estimator, new RobustSolver()) < 0.05 && Gap(estimator, null) > 0.5)
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1e-9)]
    public void A_sparse_regression_needs_fewer_examples_than_channels(double? noise)
    {
        Tensor3 a = Tensor3.Random(30, 100, 4, 1);
        Tensor3 x = StructuredSolverTests.FewTubes(100, 2, 4, 5, seed: 2);
        var options = new SolveOptions { Noise = noise };

        var estimator = ml.Transforms.TensorRegression("Out", samples: 4, solver: new SparseSolver(), options: options);
        var model = estimator.Fit(Examples(a, a * x));

        Expect.Close(x, Reloaded(model).Coefficients, 1e-10);
    }

    [Fact]
    public void Sums_alone_are_refused()
    {
        DataFrame data = Examples(Tensor3.Random(30, 2, 4, 1), Tensor3.Random(30, 1, 4, 2));
        Assert.All<Solver>([new RobustSolver(), new SparseSolver(), new LowRankSolver()], solver =>
        {
            TensorRegressionEstimator estimator = ml.Transforms.TensorRegression("Out", samples: 4, solver: solver);
            Expect.Refused<NotSupportedException>(
                () => estimator.Fit(estimator.Gather(data)), solver.Name, "examples themselves"
            );
        });
        var sparse = new SparseSolver();
        Expect.Refused<ArgumentException>(() => _ = new LaggedFilterOptions { Solver = sparse }, "MultichannelFilter");
    }

    [Fact]
    public void A_saved_restorer_keeps_its_solver()
    {
        var spoilt = Spoilt.Of(60, 5, 3, 8, 0.2);
        Solver[] solvers =
            [new RobustSolver { Final = new Accelerated { KeptSteps = 3 } }, new SparseSolver(), new LowRankSolver()];
        var rows = new DataFrame(Oracle.Tube(spoilt.B.Values).ToDataFrameColumn("In"));

        Assert.All(solvers, solver =>
        {
            RestoreTransformer model = Reloaded(ml.Transforms.Restore("Out", "In", spoilt.A, solver).Fit(rows));
            Assert.Equal(solver.Solve(spoilt.A, spoilt.B).Solution.Values, model.Transform(rows).ToTensor("Out").Values);
        });
    }

    [Fact]
    public void Version_2_models_with_a_robust_solver_open_whole()
    {
        using FileStream regression = File.OpenRead(Places.Fixture("v2/regression-robust.tkz"));
        using FileStream restorer = File.OpenRead(Places.Fixture("v2/restore-robust.tkz"));
        var rows = new DataFrame(Oracle.Tube(FixtureB.Values).ToDataFrameColumn("In"));

        var model = (TensorRegressionTransformer)TensorTransformer.Load(regression);

        Assert.Equal([5, 17], model.Result.LeftOut);
        Expect.Close(FixtureX, model.Coefficients, 1e-9);
        Expect.Close(Oracle.Tube(FixtureX.Values), TensorTransformer.Load(restorer).Transform(rows).ToTensor("Out", 4), 1e-5);
    }

    private static DataFrame Examples(Tensor3 a, Tensor3 b) => new(a.ToDataFrameColumn("Features"), b.ToDataFrameColumn("Label"));

    private static T Reloaded<T>(T model)
        where T : TensorTransformer
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return (T)TensorTransformer.Load(new MemoryStream(stream.ToArray()));
    }
}
