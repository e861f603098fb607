namespace TensorKaczmarz.Tests.Verification;

public sealed class KaczmarzLawsTests
{
    public static TheoryData<int> Shipped => [.. Enumerable.Range(0, Methods.Kaczmarz().Length)];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void Every_rule_of_ours_passes(int index) => Verdict.Passed(KaczmarzLaws.Check(Methods.Kaczmarz()[index]));

    [Fact]
    public void Our_rules_are_held_to_their_own_claims()
    {
        Assert.Contains(KaczmarzLaws.For(new Tgdbek()), law => law.Name == "main theorem");
        Assert.Contains(KaczmarzLaws.For(new Accelerated()), law => law.Name == "Z orthogonal to its block");
    }

    [Fact]
    public void A_step_that_overshoots_moves_Z_away()
    {
        var overshooting = new BlockRule("overshooting", state => state.Columns.Relax(state.Columns.Draw(1), alpha: 50));
        Verdict.Broke("monotone Z", KaczmarzLaws.Check(overshooting));
    }

    [Fact]
    public void A_rule_with_no_column_step_does_not_converge()
    {
        var rowsAlone = new BlockRule("rows alone", state => state.Rows.Project(state.Rows.Draw(1)));
        Verdict.Broke("convergence", KaczmarzLaws.Check(rowsAlone));
    }

    [Fact]
    public void An_averaged_step_is_no_projection()
    {
        LawReport report = KaczmarzLaws.Check(new Averaged(), new KaczmarzClaims { ProjectsZ = true, ProjectsX = true });
        Verdict.Broke("Z orthogonal to its block", report);
        Verdict.Broke("no residual in the row block", report);
    }

    [Fact]
    public void A_random_rule_does_not_meet_the_greedy_bounds()
    {
        LawReport report = KaczmarzLaws.Check(new Trek(), new KaczmarzClaims { Eta = 1 });
        Verdict.Broke("contraction of Z", report);
    }

    [Fact]
    public void A_rule_whose_Z_stands_still_breaks_the_main_theorem()
    {
        // With no column step, X is drawn to solve A∗X = 0, and so it never leaves zero.
        var lateColumns = new BlockRule("late columns", state =>
        {
            int[] columns = state.Index < 30 ? [] : [.. Enumerable.Range(0, state.Columns.Count)];
            state.Columns.Project(columns);
            state.Rows.Project([.. Enumerable.Range(0, state.Rows.Count)]);
        });
        Verdict.Broke("main theorem", KaczmarzLaws.Check(lateColumns, new KaczmarzClaims { Eta = 1 }));
    }

    [Fact]
    public void A_start_outside_the_row_space_is_found()
    {
        var wide = new RandomSystem(2, 3, 2);
        IReadOnlyList<Law> laws = KaczmarzLaws.ForSteps(
            (a, b, options) => new Tgdbek().Iterate(a, b, options with { Start = wide.X }),
            new KaczmarzClaims()
        );
        Assert.NotNull(laws.Single(law => law.Name == "X in the row space").FaultOn(wide));
    }
}
