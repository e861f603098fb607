using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// A and B scaled by powers of two to an ordinary size, and reduced to matrices if only A's first frontal slice is non-zero.
/// It converts X between the caller's form and this working one.
/// </summary>
internal sealed class ScaledSystem
{
    // The tensor, its spectrum, and either a second layout or the factors.
    private const int DenseCopies = 3;

    private readonly Scale bScale;

    // The scaled A, if it is dense or has had to be made so.
    private Tensor3? denseA;

    // What each column of A was multiplied by, if they were scaled.
    private readonly double[]? columnFactors;

    /// <param name="a">A</param>
    /// <param name="b">B</param>
    /// <param name="ridge">λ</param>
    /// <param name="unitColumns">Whether each lateral slice is scaled to norm 1, which changes which X is the smallest.</param>
    public ScaledSystem(ITensorOperator a, Tensor3 b, Ridge ridge, bool unitColumns = false)
    {
        GivenA = a;
        GivenB = b;
        if (unitColumns)
        {
            (a, columnFactors) = SlicesOf.WithUnitColumns(a);
        }

        SourceA = a;

        // √λ·I will stand beside A, so the scale must suit both.
        AScale = Scale.For(Math.Max(SizeOf(a), ridge.Damping));
        bScale = Scale.Of(b, "B");

        denseA = a is Tensor3 dense ? AScale.Apply(dense) : null;
        B = bScale.Apply(b);
        if (denseA is not null && TProduct.AsMatrix(denseA) is { } matrix)
        {
            denseA = matrix;
            B = TProduct.Flattened(B);
        }
    }

    public ITensorOperator GivenA { get; }

    public Tensor3 GivenB { get; }

    public Scale AScale { get; }

    /// <summary>The working B.</summary>
    public Tensor3 B { get; }

    /// <summary>The working A in the caller's shape, dense or sparse as it was given.</summary>
    public ITensorOperator EntriesOfA =>
        SourceA is SparseTensor3 sparse
            ? new SparseTensor3(sparse.Storage.ScaledAndDamped(-AScale.Exponent, damping: 0))
            : AScale.Apply((Tensor3)SourceA);

    /// <summary>A before the power of two: as it was given, or with unit columns.</summary>
    public ITensorOperator SourceA { get; }

    /// <summary>The entries of A if it were dense.</summary>
    public double DenseEntries => denseA?.Values.Length ?? ((double)GivenA.Rows * GivenA.Columns * GivenA.Depth);

    /// <summary>The working A as a dense tensor.</summary>
    /// <param name="what">What needs it, for the message if it cannot be had.</param>
    /// <param name="advice">What the user can do if it does not fit in memory.</param>
    public Tensor3 DenseA(string what, string advice)
    {
        SystemChecks.RequireEntries(GivenA, what);
        if (!MemoryGuard.Fits(DenseEntries, DenseCopies))
        {
            MemoryGuard.Require(DenseEntries, $"{what} on a dense {Operand.ShapeOf(GivenA)} tensor", advice, DenseCopies);
        }

        if (denseA is null)
        {
            var sparse = (SparseTensor3)SourceA;
            denseA = AScale.Apply(sparse.ToDense());
        }

        return denseA;
    }

    /// <summary>The squared norm that noise of this deviation is expected to have in the working B.</summary>
    public double SquaredNoise(double deviation) => Math.Pow(ToWorkingB(deviation), 2) * B.Values.Length;

    public double ToWorkingB(double entry) => Math.ScaleB(entry, -bScale.Exponent);

    public double ToWorkingX(double entry) => Math.ScaleB(entry, AScale.Exponent - bScale.Exponent);

    public Tensor3 ToWorkingX(Tensor3 x)
    {
        Tensor3 scaled = Scale.Shift(x, AScale.Exponent - bScale.Exponent);
        if (columnFactors is not null)
        {
            scaled = SlicesOf.ScaleRows(scaled, Array.ConvertAll(columnFactors, factor => 1 / factor));
        }

        return scaled.Reshaped(x.Rows, B.Columns, B.Depth, B.Transform);
    }

    public Tensor3 ToGivenX(Tensor3 workingX) => ToGivenX(workingX, bScale);

    /// <summary>The caller's X for another B, which has a scale of its own.</summary>
    public Tensor3 ToGivenX(Tensor3 workingX, Scale scaleOfB)
    {
        // A wide system with a ridge solves for [X; S].
        Tensor3 x = workingX.Rows == GivenA.Columns ? workingX : workingX[..GivenA.Columns, .., ..];
        Tensor3 shaped = x.Reshaped(GivenA.Columns, GivenB.Columns, GivenB.Depth, GivenB.Transform);
        if (columnFactors is not null)
        {
            shaped = SlicesOf.ScaleRows(shaped, columnFactors);
        }

        return Scale.Restore(shaped, scaleOfB.Exponent - AScale.Exponent, "The solution");
    }

    private static double SizeOf(ITensorOperator a) =>
        a switch
        {
            Tensor3 dense => Scale.LargestEntry(dense, "A"),
            SparseTensor3 sparse => sparse.Storage.LargestEntry(),
            _ => MatrixFreeOperator.EstimateNorm(a),
        };
}
