using System.Globalization;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// The state after one iteration. It stays valid after the solver has moved on.
/// Z and the residuals each cost a t-product with the caller's A and B, and are computed when first read.
/// </summary>
public sealed class Iteration
{
    // The C of Z = B − A∗C; null if that is X itself.
    private readonly Tensor3? c;
    private Tensor3? z;
    private Tensor3? residual;

    internal Iteration(Problem problem, Tensor3 x, Tensor3? c)
    {
        Problem = problem;
        X = x;
        this.c = c;
    }

    /// <summary>The count of iterations so far, from 1.</summary>
    public int Number { get; internal init; }

    /// <summary>U_k: the lateral slices that moved Z.</summary>
    public IReadOnlyList<int> ColumnBlock { get; internal init; } = [];

    /// <summary>J_k: the horizontal slices that moved X. With a ridge, those from N₁ on are the rows of √λ·I.</summary>
    public IReadOnlyList<int> RowBlock { get; internal init; } = [];

    /// <summary>The threshold η of this iteration, for methods that have one.</summary>
    public double? Eta { get; internal init; }

    /// <summary>The relative error, if this iteration measured it. With a reference, each one does.</summary>
    public double? Error { get; internal init; }

    /// <summary>The time spent solving so far, without that spent in observers.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>The outcome, if this is the last iteration.</summary>
    public SolveResult? Result { get; internal init; }

    /// <summary>The iterate.</summary>
    public Tensor3 X { get; }

    /// <summary>The estimate of B⊥, the part of B that no X can explain. For a method without blocks it is B − A∗X.</summary>
    public Tensor3 Z => z ??= c is null ? Residual : ResidualOf(c);

    /// <summary>‖B − A∗X‖_F, which falls to ‖B⊥‖_F.</summary>
    public double ResidualNorm => Residual.FrobeniusNorm();

    /// <summary>‖Aᵀ∗(B − A∗X)‖_F, which falls to zero if there is no ridge.</summary>
    public double NormalResidualNorm => Problem.GivenA.MultiplyTransposed(Residual).FrobeniusNorm();

    internal Problem Problem { get; }

    private Tensor3 Residual => residual ??= ResidualOf(X);

    /// <summary>A one-line report.</summary>
    public override string ToString()
    {
        string error = Error is null ? "" : string.Create(CultureInfo.InvariantCulture, $", relative error {Error:0.0e0}");
        return string.Create(
            CultureInfo.InvariantCulture,
            $"iteration {Number}: |U| = {ColumnBlock.Count}, |J| = {RowBlock.Count}{error}"
        );
    }

    private Tensor3 ResidualOf(Tensor3 x) => Problem.GivenB - Problem.GivenA.Multiply(x);
}
