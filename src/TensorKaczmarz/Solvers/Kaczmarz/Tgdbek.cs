using TensorKaczmarz.Checks;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>The tensor greedy double-block extended Kaczmarz method: Algorithm 1 of Mabiala and Tondji.</summary>
public sealed record Tgdbek : KaczmarzSolver
{
    /// <summary>η ∈ (0, 1]: a slice joins the block if its score reaches this share of the largest. 0.5 by default.</summary>
    public double Eta
    {
        get;
        init => field = Setting.Fraction(value, nameof(Eta));
    } = 0.5;

    /// <summary>
    /// Whether η is lowered when the run stalls, as it can on badly scaled columns. True by default.
    /// A run with a <see cref="SolveOptions.Reference"/> always keeps its η.
    /// </summary>
    public bool WidenOnStall { get; init; } = true;

    /// <summary>
    /// Whether η is chosen during the run, for the progress that it promises against its cost, rather than fixed.
    /// </summary>
    public bool AdaptEta { get; init; }

    /// <inheritdoc/>
    protected override void RunIteration(KaczmarzState state)
    {
        double eta = state.EtaFor(this);

        // ε_z = η · max_j ‖A_jᵀ∗Z‖² / ‖A_j‖²
        ReadOnlySpan<double> columnScores = state.Columns.Scores();
        double epsilonZ = eta * SliceSet.Max(columnScores);

        // U = { j : ‖A_jᵀ∗Z‖² ≥ ε_z · ‖A_j‖² }
        ReadOnlySpan<int> u = state.Columns.Reaching(columnScores, epsilonZ);

        // Z ← Z − A_U ∗ A_U† ∗ Z
        state.Columns.Project(u);

        // ε_x = η · max_i ‖B_i − Z_i − A_i∗X‖² / ‖A_i‖²
        ReadOnlySpan<double> rowScores = state.Rows.Scores();
        double epsilonX = eta * SliceSet.Max(rowScores);

        // J = { i : ‖B_i − Z_i − A_i∗X‖² ≥ ε_x · ‖A_i‖² }
        ReadOnlySpan<int> j = state.Rows.Reaching(rowScores, epsilonX);

        // X ← X + A_J† ∗ (B_J − Z_J − A_J∗X)
        state.Rows.Project(j);
    }
}
