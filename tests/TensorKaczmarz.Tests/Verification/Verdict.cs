namespace TensorKaczmarz.Tests.Verification;

internal static class Verdict
{
    public static void Passed(LawReport report) => Assert.True(report.Passed, report.ToString());

    /// <summary>The law is broken, and every counterexample has at most 3 rows, 3 columns and depth 4.</summary>
    public static void Broke(string law, LawReport report)
    {
        Assert.False(report.Passed, report.ToString());
        Assert.Contains(law, report.Counterexamples.SelectMany(example => example.Laws));
        Assert.All(report.Counterexamples, example =>
            Assert.True(example.System is { Rows: <= 3, Columns: <= 3, Depth: <= 4 }, example.ToString())
        );
    }
}
