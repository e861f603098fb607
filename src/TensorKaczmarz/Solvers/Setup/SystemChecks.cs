using System.Globalization;
using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Solvers;

/// <summary>Refuses a system that no method can take, or that one method cannot.</summary>
internal static class SystemChecks
{
    // A user's operator must pass the adjoint test to this. It leaves room for one that computes in single precision.
    private const double AdjointTolerance = 1e-4;

    /// <summary>Checks all but the entries of A and B, which <see cref="ScaledSystem"/> checks as it measures them.</summary>
    public static void RequireValid(ITensorOperator a, Tensor3 b, SolveOptions options)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        if (a.Rows != b.Rows || a.Depth != b.Depth)
        {
            throw new ArgumentException(
                $"A is {Operand.ShapeOf(a)} and B is {b.Shape}, but they must have the same rows and the same depth."
            );
        }

        TubeTransform.RequireSame(Operand.TransformOf(a), b.Transform);
        RequireLikeX(options.Reference, nameof(options.Reference), a, b);
        RequireLikeX(options.Start, nameof(options.Start), a, b);
        if (!HasEntries(a))
        {
            RequireTrueTranspose(a);
        }
    }

    public static bool HasEntries(ITensorOperator a) => a is Tensor3 or SparseTensor3;

    public static void RequireEntries(ITensorOperator a, string what)
    {
        if (!HasEntries(a))
        {
            throw new NotSupportedException(
                $"{what} needs the slices of A, and a matrix-free operator has none. "
                    + "Use Cgls or the default solver, or give A as a Tensor3 or a SparseTensor3."
            );
        }
    }

    public static void RefuseBounds(SolveOptions options, string method)
    {
        if (options.Bounds is not null)
        {
            throw new NotSupportedException(
                $"{method} cannot keep X within bounds, and clipping its answer would not solve the bounded problem. "
                    + "Use auto or bounded."
            );
        }
    }

    /// <summary>For a method whose own idea of a simple X leaves no room for a ridge, bounds or a start.</summary>
    public static void RequirePlain(Problem problem, string method)
    {
        RequireEntries(problem.GivenA, method);
        RefuseBounds(problem.Options, method);
        if (problem.Options.Ridge != Ridge.None)
        {
            throw new NotSupportedException(
                $"{method} takes no ridge, since it holds X back in its own way. Give the noise instead."
            );
        }

        if (problem.Options.Start is not null)
        {
            throw new NotSupportedException($"{method} takes no start: it builds X up from zero.");
        }
    }

    private static void RequireLikeX(Tensor3? x, string name, ITensorOperator a, Tensor3 b)
    {
        if (x is null)
        {
            return;
        }

        if (x.Rows != a.Columns || x.Columns != b.Columns || x.Depth != b.Depth)
        {
            throw new ArgumentException($"{name} is {x.Shape}, but X is {Tensor3.ShapeText(a.Columns, b.Columns, b.Depth)}.");
        }

        // Measuring refuses an entry that is not finite.
        Scale.LargestEntry(x, name);
    }

    private static void RequireTrueTranspose(ITensorOperator a)
    {
        double error = a.AdjointError();
        if (double.IsNaN(error) || error > AdjointTolerance)
        {
            string name = a.GetType().Name;
            throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{name}.MultiplyTransposed is not the transpose of its Multiply: their AdjointError is {error:0.0e0}."
                )
            );
        }
    }
}
