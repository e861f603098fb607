using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A strided window on a real or complex matrix. Real and imaginary parts lie in separate planes,
/// <see cref="ImaginaryOffset"/> apart. Kernels are fastest when <see cref="RowStride"/> is 1.
/// </summary>
internal readonly record struct MatrixView(
    double[] Data,
    int Offset,
    int Rows,
    int Columns,
    int RowStride,
    int ColumnStride,
    int ImaginaryOffset = 0,
    bool Conjugated = false
)
{
    public bool IsComplex => ImaginaryOffset != 0;

    public bool IsEmpty => Rows == 0 || Columns == 0;

    /// <summary>The factor that turns a stored imaginary part into the one this view shows.</summary>
    public double ImaginarySign => Conjugated ? -1 : 1;

    public MatrixView Transposed
    {
        [MethodImpl(Simd.Inline)]
        get => new(Data, Offset, Columns, Rows, ColumnStride, RowStride, ImaginaryOffset, Conjugated);
    }

    /// <summary>The conjugate transpose.</summary>
    public MatrixView Adjoint
    {
        [MethodImpl(Simd.Inline)]
        get => new(Data, Offset, Columns, Rows, ColumnStride, RowStride, ImaginaryOffset, !Conjugated);
    }

    public MatrixView ColumnsReversed => this with { Offset = IndexOf(0, Columns - 1), ColumnStride = -ColumnStride };

    public MatrixView RealPart => this with { ImaginaryOffset = 0, Conjugated = false };

    /// <summary>The imaginary parts as they are stored, whatever the conjugation.</summary>
    public MatrixView ImaginaryPart => RealPart with { Offset = Offset + ImaginaryOffset };

    public Complex this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            int at = IndexOf(row, column);
            double real = Data[at];
            double imaginary = IsComplex ? ImaginarySign * Data[at + ImaginaryOffset] : 0;
            return new Complex(real, imaginary);
        }
        [MethodImpl(Simd.Inline)]
        set
        {
            int at = IndexOf(row, column);
            Data[at] = value.Real;
            if (IsComplex)
            {
                Data[at + ImaginaryOffset] = ImaginarySign * value.Imaginary;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    public int IndexOf(int row, int column) => Offset + (row * RowStride) + (column * ColumnStride);

    /// <summary>
    /// Whether so many doubles can be read past the end of each column. An arena leaves such room, and a plain array none.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public bool HasSlack(int doubles)
    {
        int lastColumn = Math.Max(IndexOf(0, 0), IndexOf(0, Columns - 1));
        long end = (long)lastColumn + Rows + Math.Max(0, ImaginaryOffset);
        return end + doubles <= Data.Length;
    }

    [MethodImpl(Simd.Inline)]
    public ref double Real(int row, int column) => ref Data[IndexOf(row, column)];

    [MethodImpl(Simd.Inline)]
    public MatrixView Block(int row, int column, int rows, int columns) =>
        new(Data, IndexOf(row, column), rows, columns, RowStride, ColumnStride, ImaginaryOffset, Conjugated);

    [MethodImpl(Simd.Inline)]
    public MatrixView RowRange(int first, int count) => Block(first, 0, count, Columns);

    [MethodImpl(Simd.Inline)]
    public MatrixView ColumnRange(int first, int count) => Block(0, first, Rows, count);

    [MethodImpl(Simd.Inline)]
    public MatrixView Column(int column) => Block(0, column, Rows, 1);
}
