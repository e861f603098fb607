using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// The sums of each fold, of all but each, and of all, with their Gram matrices written out. It has one matrix to work in,
/// so each that it returns is valid until the next is asked for.
/// </summary>
internal sealed class FoldGrams
{
    // Above this many unknowns, the matrices are written anew each time, and only one fold is held back.
    private const int LargestKept = 2200;

    // With so many examples for each of so many unknowns, two folds tell as much as all, in less time and memory.
    private const int AmpleExamples = 100;
    private const int ManyUnknowns = 512;

    // Cholesky takes some rows below its matrix.
    private const int SpareRows = 8;

    private readonly LagSums[] folds;
    private readonly MatrixView work;
    private readonly MatrixView workCross;
    private readonly Dictionary<LagSums, MatrixView> kept = [];

    public FoldGrams(RecordingSums sums)
    {
        folds = sums.Folds;
        Total = LagSums.Of(Shape, folds);
        work = PlainMatrix.Zeros(Shape.Size + SpareRows, Shape.Size).RowRange(0, Shape.Size);
        workCross = PlainMatrix.Zeros(Shape.Size, Shape.Outputs);

        int[] filled = [.. Enumerable.Range(0, folds.Length).Where(fold => folds[fold].Examples > 0)];
        if (IsLarge(Shape))
        {
            Tested = [filled[filled.Length / 2]];
            return;
        }

        bool isAmple = Shape.Size >= ManyUnknowns && Total.Examples >= (long)AmpleExamples * Shape.Size && filled.Length > 3;
        Tested = isAmple ? [filled[1], filled[^2]] : filled;
        kept = Tested.Select(fold => folds[fold]).Append(Total).ToDictionary(each => each, WrittenOut);
    }

    public LagShape Shape => folds[0].Shape;

    public LagSums Total { get; }

    /// <summary>The folds that are held back in turn.</summary>
    public int[] Tested { get; }

    public LagSums this[int fold] => folds[fold];

    public static bool IsLarge(LagShape shape) => shape.Size > LargestKept;

    /// <summary>G and Σ u·yᵀ within a window, for all the folds but one. G may be overwritten.</summary>
    public (MatrixView Gram, MatrixView Cross) Without(int? fold, LagShape window)
    {
        MatrixView cross = workCross.RowRange(0, window.Size);
        CrossOf(Total, window).CopyTo(cross);
        if (fold is not null)
        {
            cross.Add(CrossOf(folds[fold.Value], window), -1);
        }

        if (kept.Count == 0)
        {
            LagSums others = fold is null ? Total : LagSums.Of(Shape, folds.Where((_, index) => index != fold));
            return (GramOf(others, window), cross);
        }

        MatrixView gram = work.Block(0, 0, window.Size, window.Size);
        Within(kept[Total], window).CopyTo(gram);
        if (fold is not null)
        {
            gram.Add(Within(kept[folds[fold.Value]], window), -1);
        }

        return (gram, cross);
    }

    /// <summary>Σ (y − wᵀ·u)² for each column w of the weights.</summary>
    /// <param name="sums">One of the folds, or any others of their shape.</param>
    /// <param name="window">What the weights cover.</param>
    /// <param name="weights">Column j is for target j modulo the number of targets.</param>
    public double[] SquaredErrors(LagSums sums, LagShape window, in MatrixView weights)
    {
        MatrixView gram = kept.TryGetValue(sums, out MatrixView whole) ? Within(whole, window) : GramOf(sums, window);
        MatrixView cross = CrossOf(sums, window);
        using Arena arena = Arena.Borrow();
        MatrixView product = arena.Matrix(window.Size, weights.Columns, complex: false);
        Gemm.Multiply(gram, weights, product);

        var errors = new double[weights.Columns];
        for (int column = 0; column < errors.Length; column++)
        {
            // Σy² + wᵀ·(G·w − 2·Σ u·y)
            int target = column % Shape.Outputs;
            Entrywise.Add(product.Values(column), cross.Values(target), -2);
            errors[column] = sums.TargetSquares[target] + Entrywise.Dot(weights.Values(column), product.Values(column));
        }

        return errors;
    }

    private static MatrixView WrittenOut(LagSums sums)
    {
        MatrixView gram = PlainMatrix.Zeros(sums.Shape.Size, sums.Shape.Size);
        sums.CopyGramTo(gram);
        return gram;
    }

    private MatrixView GramOf(LagSums sums, LagShape window)
    {
        int end = Shape.StartOf(window) + window.Size;
        sums.CopyGramTo(work.Block(0, 0, end, end));
        return Within(work, window);
    }

    private MatrixView Within(in MatrixView gram, LagShape window) =>
        gram.Block(Shape.StartOf(window), Shape.StartOf(window), window.Size, window.Size);

    private MatrixView CrossOf(LagSums sums, LagShape window) => sums.Cross.RowRange(Shape.StartOf(window), window.Size);
}
