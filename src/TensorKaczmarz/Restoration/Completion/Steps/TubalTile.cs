using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The weights of one tile in a <see cref="TubalFill"/>. Each transformed slice G becomes L·G + G·R, where L and R are the
/// inverse covariances of the guess's columns and rows. Weighing both sides takes far fewer steps than one.
/// </summary>
internal sealed class TubalTile
{
    // A side this many times the other has too few samples for a covariance, and would cost the most.
    private const int Thin = 3;

    private readonly int rows;
    private readonly int columns;
    private readonly int[] rowStarts;
    private readonly TubeBasis basis;
    private readonly List<(MatrixView? Left, MatrixView? Right)[]> weights = [];

    /// <param name="box">The tile, in an array whose last two axes are the slices.</param>
    /// <param name="strides">That array's.</param>
    /// <param name="guess">Its values, from which a transform may be learned.</param>
    /// <param name="kind">The transform.</param>
    /// <param name="arena">Holds the transform.</param>
    public TubalTile(IndexBox box, int[] strides, double[] guess, TubalBasis kind, Arena arena)
    {
        rows = box.Sides[^2];
        columns = box.Sides[^1];
        rowStarts = (box with { Sides = [.. box.Sides[..^1], 1] }).Places(strides);
        using Arena scratch = Arena.Borrow();
        basis = TubeBasis.Of(kind, box.Sides[..^2], Gather(guess, scratch), arena);
    }

    private int Depth => rowStarts.Length / rows;

    private double SliceFlops => 2.0 * rowStarts.Length * columns * (rows + columns);

    /// <summary>Takes the weights of the next term from its values.</summary>
    public void AddWeights(double[] field, double floor, Arena arena)
    {
        using Arena scratch = Arena.Borrow();
        MatrixView spectrum = Transform(field, scratch);
        var own = new (MatrixView? Left, MatrixView? Right)[basis.Slices.Length];
        Workers.For(own.Length, SliceFlops, 0, (_, f) =>
        {
            MatrixView slice = Slice(spectrum, f);
            own[f].Left = columns <= Thin * rows ? Covariances.Inverse(slice, floor, arena) : null;
            own[f].Right = rows <= Thin * columns ? Covariances.Inverse(slice.Adjoint, floor, arena) : null;
        });
        weights.Add(own);
    }

    /// <summary>Weighs the tile's part of a term's values, in place.</summary>
    public void Weigh(int term, double[] field)
    {
        using Arena scratch = Arena.Borrow();
        MatrixView spectrum = Transform(field, scratch);
        MatrixView weighed = scratch.Zeros(spectrum.Rows, Depth, complex: false);
        Workers.For(basis.Slices.Length, SliceFlops, 0, (_, f) =>
        {
            if (weights[term][f].Left is { } left)
            {
                Gemm.Add(left, Slice(spectrum, f), Slice(weighed, f));
            }

            if (weights[term][f].Right is { } right)
            {
                Gemm.Add(Slice(spectrum, f), right, Slice(weighed, f));
            }
        });

        MatrixView tile = spectrum;
        Gemm.Multiply(weighed, basis.Vectors.Transposed, tile);
        for (int line = 0; line < rowStarts.Length; line++)
        {
            Line(tile, line).CopyTo(field.AsSpan(rowStarts[line]));
        }
    }

    private MatrixView Transform(double[] field, Arena scratch)
    {
        MatrixView spectrum = scratch.Matrix(rows * columns, Depth, complex: false);
        Gemm.Multiply(Gather(field, scratch), basis.Vectors, spectrum);
        return spectrum;
    }

    // A row for each tube.
    private MatrixView Gather(double[] field, Arena scratch)
    {
        MatrixView tile = scratch.Matrix(rows * columns, Depth, complex: false);
        for (int line = 0; line < rowStarts.Length; line++)
        {
            field.AsSpan(rowStarts[line], columns).CopyTo(Line(tile, line));
        }

        return tile;
    }

    private Span<double> Line(in MatrixView tile, int line) =>
        tile.Data.AsSpan(tile.IndexOf(line % rows * columns, line / rows), columns);

    // It is seen transposed, which makes it column-major and changes no rank.
    private MatrixView Slice(in MatrixView spectrum, int f)
    {
        (int first, bool isComplex) = basis.Slices[f];
        int imaginaryOffset = isComplex ? spectrum.ColumnStride : 0;
        return new MatrixView(spectrum.Data, spectrum.IndexOf(0, first), columns, rows, 1, columns, imaginaryOffset);
    }
}
