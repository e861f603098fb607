using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace TensorKaczmarz.Tests.Architecture;

/// <summary>Finds the statements that a reader would have to unpack.</summary>
internal static class PlainStatements
{
    public static IEnumerable<string> Faults(SyntaxTree tree)
    {
        foreach (SyntaxNode node in tree.GetRoot().DescendantNodes())
        {
            if (Fault(node) is { } fault)
            {
                yield return $"{tree.FilePath}:{node.GetLocation().GetLineSpan().StartLinePosition.Line + 1}: {fault}";
            }
        }
    }

    private static string? Fault(SyntaxNode node) =>
        node switch
        {
            AssignmentExpressionSyntax assignment when IsPacked(assignment) => "several assignments in a tuple",
            AssignmentExpressionSyntax assignment when IsBuried(assignment) => "an assignment inside an expression",
            VariableDeclarationSyntax { Variables.Count: > 1, Parent: not (ForStatementSyntax or FixedStatementSyntax) } =>
                "several variables in one declaration",
            ConditionalExpressionSyntax conditional when HoldsChoice(conditional) => "nested conditional expressions",
            ThrowExpressionSyntax thrown when !IsPlain(thrown) => "a check inside an expression",
            VarPatternSyntax pattern when pattern.Ancestors().OfType<IsPatternExpressionSyntax>().Any() =>
                "a variable declared by 'is var'",
            _ => null,
        };

    // A swap is one step, and so is taking apart what a call returns.
    private static bool IsPacked(AssignmentExpressionSyntax assignment)
    {
        bool toSeveral = assignment.Left is TupleExpressionSyntax or DeclarationExpressionSyntax;
        return toSeveral && HoldsTuple(assignment.Right) && !IsSwap(assignment);
    }

    private static bool HoldsTuple(ExpressionSyntax value) =>
        value switch
        {
            TupleExpressionSyntax => true,
            ConditionalExpressionSyntax conditional => HoldsTuple(conditional.WhenTrue) || HoldsTuple(conditional.WhenFalse),
            _ => false,
        };

    private static bool IsSwap(AssignmentExpressionSyntax assignment) =>
        assignment.Left is TupleExpressionSyntax { Arguments: [var a, var b] }
        && assignment.Right is TupleExpressionSyntax { Arguments: [var c, var d] }
        && a.ToString() == d.ToString()
        && b.ToString() == c.ToString();

    private static bool IsBuried(AssignmentExpressionSyntax assignment) =>
        assignment.Parent
            is not (
                ExpressionStatementSyntax
                or ArrowExpressionClauseSyntax
                or InitializerExpressionSyntax
                or ForStatementSyntax
                or LambdaExpressionSyntax
            );

    private static bool HoldsChoice(ConditionalExpressionSyntax conditional) =>
        conditional.DescendantNodes().Any(inner => inner is ConditionalExpressionSyntax or SwitchExpressionSyntax);

    // The last arm of a switch, or "value ?? throw" as the whole of a statement's value.
    private static bool IsPlain(ThrowExpressionSyntax thrown) =>
        thrown.Parent switch
        {
            SwitchExpressionArmSyntax or ArrowExpressionClauseSyntax or LambdaExpressionSyntax => true,
            BinaryExpressionSyntax coalesce => coalesce.Parent
                is EqualsValueClauseSyntax
                    or AssignmentExpressionSyntax
                    or ReturnStatementSyntax
                    or ArrowExpressionClauseSyntax,
            _ => false,
        };
}
