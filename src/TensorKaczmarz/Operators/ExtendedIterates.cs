using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

internal enum StepKind
{
    /// <summary>The exact projection, by the block's pseudoinverse.</summary>
    Project,

    /// <summary>Along the block's transpose, with each slice divided by its squared norm.</summary>
    Average,

    /// <summary>Along the block's transpose.</summary>
    Relax,
}

/// <summary>One update by one block of slices.</summary>
/// <param name="Block">Ascending indices of slices that are not zero.</param>
/// <param name="Kind">The direction.</param>
/// <param name="Length">For a step along the transpose, its length; null takes the best one from the residual.</param>
/// <param name="Key">Names a block that will come again, so that its factors are worth keeping.</param>
internal readonly record struct BlockStep(ArraySegment<int> Block, StepKind Kind, double? Length, long? Key);

/// <summary>
/// One side of the method. Columns: lateral slices A_j, with residuals A_jᵀ∗Z, whose steps move Z.
/// Rows: horizontal slices A_i, with residuals B_i − Z_i − A_i∗X, whose steps move X.
/// </summary>
internal interface IKaczmarzSide
{
    /// <summary>Each slice's squared norm, and 0 where that is at the level of round-off.</summary>
    double[] SquaredNorms { get; }

    void MeasureResiduals(double[] squaredNorms);

    void Take(in BlockStep step);

    /// <summary>Whether a block of this many slices would be factored, rather than projected by an inner iteration.</summary>
    bool CanFactor(int slices) => true;

    /// <summary>The projections so far that an inner iteration only approximated.</summary>
    int InexactSteps => 0;
}

/// <summary>
/// The state of an extended Kaczmarz method. Z only ever moves within the range of A, so Z = B − A∗C for some C,
/// and the row residual B − Z − A∗X is A∗(C − X).
/// </summary>
internal sealed record ExtendedIterates(Spectrum X, Spectrum C, IKaczmarzSide Columns, IKaczmarzSide Rows);
