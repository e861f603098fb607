using TensorKaczmarz;

namespace Paper;

/// <summary>One system with its least-squares solution, on which the methods stop as they do in the paper.</summary>
internal sealed record Trial(Tensor3 A, Tensor3 B, SolveOptions Options, int Seed)
{
    /// <summary>B = A∗X + noise, where the noise has <paramref name="noise"/> times the norm of A∗X.</summary>
    public static Trial Of(Tensor3 a, Tensor3 x, double noise, double tolerance, int budget, int seed, Ridge ridge = default)
    {
        Tensor3 clean = a * x,
            zeta = Tensor3.Random(clean.Rows, clean.Columns, clean.Depth, (3 * seed) + 2);
        Tensor3 b = clean + (noise * clean.FrobeniusNorm() / zeta.FrobeniusNorm() * zeta);
        SolveResult exact = a.Solve(b, new SolveOptions { Ridge = ridge });
        return new Trial(
            a,
            b,
            new SolveOptions
            {
                Reference = exact.Solution,
                Ridge = exact.Ridge,
                Tolerance = tolerance,
                MaxIterations = budget,
            },
            seed
        );
    }

    public static Trial Gaussian(int columns, double noise, double tolerance, int budget, int seed) =>
        Of(
            Tensor3.Random(500, columns, 10, 3 * seed),
            Tensor3.Random(columns, 10, 10, (3 * seed) + 1),
            noise,
            tolerance,
            budget,
            seed
        );

    /// <summary>The paper's four methods, TREABK, which it only cites, and the direct solve.</summary>
    public static Solver[] Methods(double eta) =>
        [new Trek(), new Trebk(), new Tregbk(), new Treabk(), new Tgdbek { Eta = eta }, new DirectSolver()];

    /// <summary>Lets the JIT finish before anything is timed.</summary>
    public static void WarmUp()
    {
        Trial trial = Gaussian(30, 1e-3, 1e-5, 200, 0);
        for (int round = 0; round < 30; round++)
        {
            Array.ForEach(Methods(0.6), method => trial.Solve(method));
        }
    }

    public SolveResult Solve(Solver method, Action<Iteration>? watch = null) =>
        (method is KaczmarzSolver random ? random with { Seed = Seed } : method).Solve(
            A,
            B,
            Options with
            {
                OnIteration = watch,
            }
        );

    /// <summary>Solves while recording each iteration. The error of Z costs a product each time, so it is kept only on request.</summary>
    public History Follow(Solver method, bool withZ = false)
    {
        Tensor3? limit = withZ ? B - (A * Options.Reference!) : null;
        List<Moment> moments = [];
        SolveResult result = Solve(method, step =>
            moments.Add(
                new Moment(
                    step.Number,
                    step.Elapsed.TotalMilliseconds,
                    step.Error!.Value,
                    limit is null ? 0 : (step.Z - limit).FrobeniusNorm() / B.FrobeniusNorm(),
                    step.ColumnBlock.Count,
                    step.RowBlock.Count
                )
            )
        );

        // Watching evicts the solver's caches, so times are scaled to those of the same run unwatched.
        SolveResult unwatched = Solve(method);
        double speedUp = unwatched.Elapsed / result.Elapsed;
        return new History(unwatched, [.. moments.Select(moment => moment with { Milliseconds = speedUp * moment.Milliseconds })]);
    }
}

internal sealed record Moment(int Iteration, double Milliseconds, double Error, double ZError, int Columns, int Rows);

internal sealed record History(SolveResult Result, List<Moment> Moments);
