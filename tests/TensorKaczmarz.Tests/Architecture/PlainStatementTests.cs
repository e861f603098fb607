using Microsoft.CodeAnalysis.CSharp;

namespace TensorKaczmarz.Tests.Architecture;

public sealed class PlainStatementTests
{
    [Theory]
    [InlineData("TensorKaczmarz")]
    [InlineData("TensorKaczmarz.ML")]
    [InlineData("TensorKaczmarz.IO")]
    [InlineData("TensorKaczmarz.Jobs")]
    [InlineData("TensorKaczmarz.Cluster")]
    [InlineData("TensorKaczmarz.Cli")]
    [InlineData("TensorKaczmarz.Verification")]
    public void The_source_takes_one_step_a_statement(string project)
    {
        string[] faults = [.. Sources.Of(project).SelectMany(PlainStatements.Faults)];
        Assert.True(faults is [], string.Join('\n', faults));
    }

    [Theory]
    [InlineData("(a, b) = (1, 2);", 1)]
    [InlineData("a = b = 1;", 1)]
    [InlineData("int a = 1, b = 2;", 1)]
    [InlineData("a = b ? 1 : c ? 2 : 3;", 1)]
    [InlineData("a = valid ? b : throw error;", 1)]
    [InlineData("Use(a ?? throw error);", 1)]
    [InlineData("a = F() is var b && b > 0;", 1)]
    [InlineData("(a, b) = (b, a); (a, b) = F(); a = b ?? throw error; a = b ? 1 : 2;", 0)]
    public void Each_dense_form_is_found(string code, int faults) =>
        Assert.Equal(faults, PlainStatements.Faults(CSharpSyntaxTree.ParseText(code)).Count());
}
