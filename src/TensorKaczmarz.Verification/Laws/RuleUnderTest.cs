namespace TensorKaczmarz.Verification;

/// <summary>The assertions of <see cref="KaczmarzLaws"/>, on the first steps of a run. They are made at a scale of 1.</summary>
internal sealed class RuleUnderTest
{
    private static readonly SolveOptions FirstSteps = new() { Tolerance = 0, MaxIterations = 12 };

    // The theorem's θ means nothing once the error is round-off, so its run ends before that.
    private static readonly SolveOptions WholeRun = new() { Tolerance = 1e-7, MaxIterations = 40 };

    private readonly Func<Tensor3, Tensor3, SolveOptions, IEnumerable<Iteration>> iterate;
    private readonly LawOptions options;
    private readonly LastAnswer<Step[]> steps;

    public RuleUnderTest(Func<Tensor3, Tensor3, SolveOptions, IEnumerable<Iteration>> iterate, LawOptions options)
    {
        this.iterate = iterate;
        this.options = options;
        steps = new LastAnswer<Step[]>(Run);
    }

    // ‖Z − B⊥‖ never grows.
    public void NeverMovesZAway(RandomSystem system) => RequireFallOfZ(system, factor: 1);

    // ‖Z − B⊥‖² falls by β = 1 − η·σ⁺min²/‖bcirc(A)‖²_F in each step.
    public void ContractsZ(RandomSystem system, double eta)
    {
        Construction known = system.Unscaled;
        double squaredNorm = system.Depth * known.A.InnerProduct(known.A);
        double beta = squaredNorm > 0 ? 1 - (eta * Math.Pow(known.SmallestSingularValue, 2) / squaredNorm) : 0;
        RequireFallOfZ(system, Math.Sqrt(Math.Max(0, beta)));
    }

    // X = A†∗A∗X
    public void KeepsXInRowSpace(RandomSystem system)
    {
        Tensor3 projector = system.Unscaled.PseudoInverse * system.Unscaled.A;
        foreach (Step step in steps.For(system))
        {
            Require.Close(projector * step.X, step.X, options.Tolerance(system), $"the null part of X {step.When}");
        }
    }

    // A_Uᵀ∗Z = 0
    public void ProjectsZ(RandomSystem system)
    {
        Construction known = system.Unscaled;
        foreach (Step step in steps.For(system).Where(step => step.Source.ColumnBlock.Count > 0))
        {
            Tensor3 products = known.A.SelectColumns(step.Source.ColumnBlock).MultiplyTransposed(step.Z);
            Require.Small(products, known.B.FrobeniusNorm(), options.Tolerance(system), $"A_Uᵀ∗Z {step.When}");
        }
    }

    // B_J − Z_J − A_J∗X = 0
    public void ProjectsX(RandomSystem system)
    {
        Construction known = system.Unscaled;
        foreach (Step step in steps.For(system).Where(step => step.Source.RowBlock.Count > 0))
        {
            Tensor3 residual = (known.B - step.Z - (known.A * step.X)).SelectRows(step.Source.RowBlock);
            Require.Small(residual, known.B.FrobeniusNorm(), options.Tolerance(system), $"B_J − Z_J − A_J∗X {step.When}");
        }
    }

    // ‖X − X*‖² stays within the bound, whose terms are squares and so need a system of ordinary size.
    public void MeetsMainTheorem(RandomSystem system, double eta)
    {
        RandomSystem ordinary = system with { ScaleOfA = 1, ScaleOfB = 1 };
        Tensor3 solution = ordinary.Solution;
        Iteration[] run = [.. iterate(ordinary.A, ordinary.B, WholeRun with { Reference = solution })];
        if (run.Length == 0)
        {
            return;
        }

        ConvergenceBound bound = Theory.Bound(run, eta: eta);
        double slack = options.Tolerance(system) * solution.FrobeniusNorm();
        foreach (Iteration step in run)
        {
            double limit = Math.Sqrt(Math.Max(0, bound.SquaredErrorAfter(step.Number))) + slack;
            Require.AtMost((step.X - solution).FrobeniusNorm(), limit, $"‖X − X*‖ after iteration {step.Number}");
        }
    }

    private void RequireFallOfZ(RandomSystem system, double factor)
    {
        Construction known = system.Unscaled;
        Tensor3 limit = known.B - (known.A * known.Solution);
        double slack = options.Tolerance(system) * known.B.FrobeniusNorm();
        double before = (known.B - limit).FrobeniusNorm();
        foreach (Step step in steps.For(system))
        {
            double after = (step.Z - limit).FrobeniusNorm();
            Require.AtMost(after, (factor * before) + slack, $"‖Z − B⊥‖ {step.When}");
            before = after;
        }
    }

    private Step[] Run(RandomSystem system) =>
        [
            .. from step in iterate(system.A, system.B, FirstSteps)
            select new Step(step, system.ScaleOfA / system.ScaleOfB * step.X, step.Z / system.ScaleOfB),
        ];

    private sealed record Step(Iteration Source, Tensor3 X, Tensor3 Z)
    {
        public string When => $"after iteration {Source.Number}";
    }
}
