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
