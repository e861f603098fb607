using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Sums, norms and scalings of views. The order of each sum depends on the shape alone, never on alignment.</summary>
internal static unsafe class MatrixEntrywise
{
    /// <summary>target += factor·source</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(this in MatrixView target, in MatrixView source, double factor = 1)
    {
        if (target.RowStride != 1)
        {
            target.Transposed.Add(source.Transposed, factor);
            return;
        }

        fixed (double* fromData = source.Data)
        fixed (double* toData = target.Data)
        {
            for (int column = 0; column < target.Columns; column++)
            {
                double* from = fromData + source.IndexOf(0, column);
                double* to = toData + target.IndexOf(0, column);
                Entrywise.AddStrided(from, source.RowStride, to, target.Rows, factor);
                if (target.IsComplex)
                {
                    double signedFactor = factor * source.ImaginarySign * target.ImaginarySign;
                    double* fromImaginary = from + source.ImaginaryOffset;
                    double* toImaginary = to + target.ImaginaryOffset;
                    Entrywise.AddStrided(fromImaginary, source.RowStride, toImaginary, target.Rows, signedFactor);
                }
            }
        }
    }

    /// <summary>‖matrix‖²_F</summary>
    public static double SquaredNorm(this in MatrixView matrix) => Sum(matrix, matrix, ofDifferences: false);

    /// <summary>‖left − right‖²_F, for matrices of one layout and conjugation.</summary>
    public static double SquaredDistance(this in MatrixView left, in MatrixView right) => Sum(left, right, ofDifferences: true);

    /// <summary>Re⟨left, right⟩, for matrices of one layout and conjugation.</summary>
    public static double Dot(this in MatrixView left, in MatrixView right) => Sum(left, right, ofDifferences: false);

    /// <summary>Whether every entry of a column-major matrix is finite.</summary>
    public static bool IsFinite(this in MatrixView matrix) => double.IsFinite(matrix.LargestPart());

    /// <summary>The largest real or imaginary part of a column-major matrix, in size. It is not finite if any is not.</summary>
    public static double LargestPart(this in MatrixView matrix)
    {
        double largest = 0;
        for (int column = 0; column < matrix.Columns; column++)
        {
            int start = matrix.IndexOf(0, column);
            double real = Entrywise.MaxMagnitude(matrix.Data.AsSpan(start, matrix.Rows));
            double imaginary = Entrywise.MaxMagnitude(matrix.Data.AsSpan(start + matrix.ImaginaryOffset, matrix.Rows));
            largest = Math.Max(largest, Math.Max(real, imaginary));
        }

        return largest;
    }

    /// <summary>Divides a column-major matrix by the power of two that it returns, so that its largest part is near 1.</summary>
    public static int Normalize(this in MatrixView matrix)
    {
        double largest = matrix.LargestPart();
        int exponent = double.IsNormal(largest) ? Math.ILogB(largest) : 0;
        matrix.Scale(Math.ScaleB(1, -exponent));
        return exponent;
    }

    /// <summary>The squared norm of each row of a column-major matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SquaredRowNorms(this in MatrixView matrix, Span<double> norms)
    {
        int rows = matrix.Rows;
        norms[..rows].Clear();
        fixed (double* data = matrix.Data)
        fixed (double* sums = norms)
        {
            for (int column = 0; column < matrix.Columns; column++)
            {
                // A real matrix reads its one plane twice, at half the weight.
                double* re = data + matrix.IndexOf(0, column);
                double* im = re + matrix.ImaginaryOffset;
                double weight = matrix.IsComplex ? 1 : 0.5;
                int row = 0;
                for (; row <= rows - Vector<double>.Count; row += Vector<double>.Count)
                {
                    Vector<double> x = Vector.Load(re + row);
                    Vector<double> y = Vector.Load(im + row);
                    Vector<double> squares = (x * x) + (y * y);
                    Vector<double> sum = Vector.Load(sums + row) + (squares * weight);
                    sum.Store(sums + row);
                }

                for (; row < rows; row++)
                {
                    double square = (re[row] * re[row]) + (im[row] * im[row]);
                    sums[row] += square * weight;
                }
            }
        }
    }

    /// <summary>matrix ← factor·matrix</summary>
    [MethodImpl(Simd.Inline)]
    public static void Scale(this in MatrixView matrix, double factor) => matrix.CopyTo(matrix, factor);

    /// <summary>Multiplies row i by factors[i].</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScaleRows(this in MatrixView matrix, ReadOnlySpan<double> factors)
    {
        // A line is a column or a row, whichever lies in one piece.
        bool columnMajor = matrix.RowStride == 1;
        MatrixView lines = columnMajor ? matrix : matrix.Transposed;
        int planes = matrix.IsComplex ? 2 : 1;
        for (int line = 0; line < lines.Columns; line++)
        {
            for (int plane = 0; plane < planes; plane++)
            {
                int start = lines.IndexOf(0, line) + (plane * lines.ImaginaryOffset);
                Span<double> values = lines.Data.AsSpan(start, lines.Rows);
                for (int i = 0; i < values.Length; i++)
                {
                    int row = columnMajor ? i : line;
                    values[i] *= factors[row];
                }
            }
        }
    }

    // Σ (a − b)² or Σ a·b, over both planes.
    [MethodImpl(Simd.Hot)]
    private static double Sum(in MatrixView left, in MatrixView right, bool ofDifferences)
    {
        bool columnMajor = left.RowStride == 1;
        MatrixView a = columnMajor ? left : left.Transposed;
        MatrixView b = columnMajor ? right : right.Transposed;
        Vector<double> realSum = default;
        Vector<double> imaginarySum = default;
        double tail = 0;
        fixed (double* aData = a.Data)
        fixed (double* bData = b.Data)
        {
            for (int column = 0; column < a.Columns; column++)
            {
                double* aRe = aData + a.IndexOf(0, column);
                double* aIm = aRe + a.ImaginaryOffset;
                double* bRe = bData + b.IndexOf(0, column);
                double* bIm = bRe + b.ImaginaryOffset;
                int row = 0;
                for (; row <= a.Rows - Vector<double>.Count; row += Vector<double>.Count)
                {
                    Vector<double> ar = Vector.Load(aRe + row);
                    Vector<double> br = Vector.Load(bRe + row);
                    Vector<double> ai = Vector.Load(aIm + row);
                    Vector<double> bi = Vector.Load(bIm + row);
                    if (ofDifferences)
                    {
                        realSum += (ar - br) * (ar - br);
                        imaginarySum += (ai - bi) * (ai - bi);
                    }
                    else
                    {
                        realSum += ar * br;
                        imaginarySum += ai * bi;
                    }
                }

                for (; row < a.Rows; row++)
                {
                    double ar = aRe[row];
                    double br = bRe[row];
                    double ai = aIm[row];
                    double bi = bIm[row];
                    if (ofDifferences)
                    {
                        tail += ((ar - br) * (ar - br)) + ((ai - bi) * (ai - bi));
                    }
                    else
                    {
                        tail += (ar * br) + (ai * bi);
                    }
                }
            }
        }

        // A real matrix has had its one plane read twice.
        double weight = a.IsComplex ? 1 : 0.5;
        double sum = Vector.Sum(realSum + imaginarySum) + tail;
        return sum * weight;
    }
}
