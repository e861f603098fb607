using System.Globalization;
using FsCheck;
using static TensorKaczmarz.Tests.Verification.OutsideSolvers;

namespace TensorKaczmarz.Tests.Verification;

public sealed class SolverLawsTests : FileTests
{
    public static TheoryData<int> Shipped => [.. Enumerable.Range(0, Methods.All().Length)];

    public static TheoryData<string> Faults => [.. PlantedFaults.All().Keys];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void Every_solver_of_ours_passes(int index)
    {
        Solver method = Methods.All()[index];
        Verdict.Passed(SolverLaws.Check((a, b) => method.Solve(a, b).Solution, new LawOptions { Extremes = true }));
    }

    [Fact]
    public void The_pseudoinverse_of_bcirc_passes() => Verdict.Passed(SolverLaws.Check(BcircInverse));

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-10)]
    [InlineData(1e-14)]
    public void Plain_conjugate_gradients_pass(double tolerance) =>
        Verdict.Passed(SolverLaws.Check((a, b) => PlainCgls(a, b, tolerance)));

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_planted_fault_is_found_and_shrunk(string fault)
    {
        (Func<Tensor3, Tensor3, Tensor3> solve, string law) = PlantedFaults.All()[fault];
        LawReport report = SolverLaws.Check(solve);
        Verdict.Broke(law, report);

        // A solver that has seen nothing yet fails on the counterexample alone.
        Counterexample example = report.Counterexamples.First(example => example.Laws.Contains(law));
        Assert.False(SolverLaws.Check(PlantedFaults.All()[fault].Solve, new LawOptions { Systems = [example.System] }).Passed);
    }

    [Fact]
    public void A_fault_of_large_systems_shrinks_to_where_it_starts()
    {
        LawReport report = SolverLaws.Check((a, b) => (a.Depth > 10 ? 2 : 1) * a.Solve(b).Solution);
        Assert.Equal(new RandomSystem(1, 1, 11), Assert.Single(report.Counterexamples).System);
    }

    [Fact]
    public void Laws_that_break_only_on_larger_systems_are_named()
    {
        LawReport report = SolverLaws.Check((a, b) =>
        {
            Tensor3 x = 2 * a.Solve(b).Solution;
            b[0, 0, 0] += a.Rows > 5 ? 1 : 0;
            return x;
        });
        Verdict.Broke("known solution", report);
        Assert.Contains("only on larger systems: \"inputs unchanged\"", report.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_options_set_what_is_asked()
    {
        static Tensor3 Rough(Tensor3 a, Tensor3 b) => 1.0001 * a.Solve(b).Solution;
        Verdict.Broke("known solution", SolverLaws.Check(Rough));
        Verdict.Passed(SolverLaws.Check(Rough, new LawOptions { Accuracy = 1e-4 }));

        var normalEquations = PlantedFaults.All()["the normal equations"].Solve;
        Verdict.Passed(SolverLaws.Check(normalEquations, new LawOptions { MaxCondition = 1e3 }));
        Verdict.Broke("known solution", SolverLaws.Check((a, b) => PlainCgls(a, b, 1e-10), new LawOptions { Extremes = true }));
    }

    [Fact]
    public void A_seed_repeats_a_check_in_any_culture()
    {
        static (string Text, List<double> Seen) Run(int seed, string separator)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = separator } };
            List<double> seen = [];
            Tensor3 Doubling(Tensor3 a, Tensor3 b)
            {
                seen.Add(a[0, 0, 0]);
                return 2.5 * a.Solve(b).Solution;
            }

            string text = SolverLaws.Check(Doubling, new LawOptions { Seed = seed }).ToString();
            CultureInfo.CurrentCulture = before;
            return (text, seen);
        }

        var first = Run(7, ".");
        var again = Run(7, ",");
        Assert.Equal(first.Text, again.Text);
        Assert.Equal(first.Seen, again.Seen);
        Assert.NotEqual(first.Seen, Run(8, ".").Seen);
        Assert.Contains("seed 7", first.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_printed_code_compiles_and_shows_the_failure()
    {
        LawReport report = SolverLaws.Check((a, b) =>
            (a.Rows > 2 && a.Depth > 2 && b.FrobeniusNorm() < 1e-9 ? 2 : 1) * a.Solve(b).Solution
        );
        string pasted = report.Counterexamples[0].ToString();
        Assert.Contains(pasted, report.ToString(), StringComparison.Ordinal);
        string program = $$"""
            using TensorKaczmarz;
            using TensorKaczmarz.Verification;
            {{pasted}}
            Console.WriteLine(Math.Round(Solve(a, b).RelativeError(expected)));
            Console.WriteLine(a.AsSpan().SequenceEqual(system.A.AsSpan()) && b.AsSpan().SequenceEqual(system.B.AsSpan()));
            Console.WriteLine(SolverLaws.Check(Solve, new LawOptions { Systems = [system] }).Passed);
            static Tensor3 Solve(Tensor3 a, Tensor3 b) =>
                (a.Rows > 2 && a.Depth > 2 && b.FrobeniusNorm() < 1e-9 ? 2 : 1) * a.Solve(b).Solution;
            """;
        Assert.Equal("1 True False ", Processes.RunProgram(Folder, program).Succeeded().Output.ReplaceLineEndings(" "));
    }

    [Fact]
    public void Each_law_is_an_FsCheck_property()
    {
        Config config = Config.QuickThrowOnFailure.WithReplay(1, 3);
        Assert.All(SolverLaws.For((a, b) => a.Solve(b).Solution), law => Check.One(config, law.ToProperty()));

        var notSmallest = PlantedFaults.All()["not the smallest solution"].Solve;
        Law broken = SolverLaws.For(notSmallest).Single(law => law.Name == "minimum norm");
        Expect.Refused<Exception>(() => Check.One(config, broken.ToProperty()), "minimum norm", "new RandomSystem(1, ");
    }
}
