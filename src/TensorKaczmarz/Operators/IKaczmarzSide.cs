namespace TensorKaczmarz.Operators;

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
