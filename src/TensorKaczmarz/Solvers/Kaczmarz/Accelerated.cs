using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>
/// TGDBEK's greedy blocks, with each step made conjugate to the earlier ones on its side (after Gearhart and Koshy), so that
/// none undoes what they gained. It reaches the same X, and ‖Z − Z*‖ never grows.
/// </summary>
public sealed record Accelerated : KaczmarzSolver
{
    /// <summary>η ∈ (0, 1], as in <see cref="Tgdbek"/>. 0.5 by default.</summary>
    public double Eta
    {
        get;
        init => field = Setting.Fraction(value, nameof(Eta));
    } = 0.5;

    /// <summary>
    /// How many steps each side keeps. By default it keeps all of them, in at most three times the memory of a dense A.
    /// A sparse A for which that would pass 100 MB keeps 16.
    /// </summary>
    public int? KeptSteps
    {
        get;
        init => field = Setting.Require(value, value is null or > 0, nameof(KeptSteps), "at least 1");
    }

    /// <summary>Whether η is lowered if the run stalls all the same, as in <see cref="Tgdbek"/>. True by default.</summary>
    public bool WidenOnStall { get; init; } = true;

    /// <inheritdoc/>
    protected override void RunIteration(KaczmarzState state)
    {
        double eta = state.EtaFor(this);

        // Z ← Z − P∗Pᵀ∗Z, where P is an orthonormal basis of the steps that Z has taken
        state.Columns.ProjectAlongKeptSteps();

        // U = { j : ‖A_jᵀ∗Z‖² / ‖A_j‖² ≥ η · max }
        ReadOnlySpan<double> columnScores = state.Columns.Scores();
        double epsilonZ = eta * SliceSet.Max(columnScores);
        ReadOnlySpan<int> u = state.Columns.Reaching(columnScores, epsilonZ);

        // Z ← Z − A_U ∗ A_U† ∗ Z
        state.Columns.Project(u);

        // X ← X + Q∗Qᵀ∗(A†∗(B − Z) − X), where Q is an orthonormal basis of the steps that X has taken
        state.Rows.ProjectAlongKeptSteps();

        // J = { i : ‖B_i − Z_i − A_i∗X‖² / ‖A_i‖² ≥ η · max }
        ReadOnlySpan<double> rowScores = state.Rows.Scores();
        double epsilonX = eta * SliceSet.Max(rowScores);
        ReadOnlySpan<int> j = state.Rows.Reaching(rowScores, epsilonX);

        // X ← X + A_J† ∗ (B_J − Z_J − A_J∗X)
        state.Rows.Project(j);
    }

    private protected override void SetUp(KaczmarzState state) => state.KeepSteps(KeptSteps);
}
