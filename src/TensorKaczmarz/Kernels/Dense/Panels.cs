using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The packed form that <see cref="PackedGemm"/> multiplies. A panel holds a few rows, column after column, and the last is
/// filled up with zeros. A complex panel has three such planes: the real parts, the imaginary parts, and their sums.
/// </summary>
internal static unsafe class Panels
{
    public const int ComplexPlanes = 3;

    // The columns that are read down together, so that both the source and the panels are used in whole cache lines.
    private const int ColumnsAtOnce = 8;

    // The rows that one transposing step takes, two columns at a time.
    private const int TransposedRows = 4;

    /// <summary>The rows of a panel: one vector, or two of 128 bits.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Height<TV>()
        where TV : unmanaged, ISimd<TV, double> => TV.Count == 2 ? 4 : TV.Count;

    /// <summary>The distance from one panel to the next.</summary>
    [MethodImpl(Simd.Inline)]
    public static nint Stride(int columns, int planes, int height) => ((planes * columns) + 2) * height;

    public static long Length(int rows, int columns, int planes, int height) =>
        (long)Ceiling.Divide(rows, height) * Stride(columns, planes, height);

    [MethodImpl(Simd.Hot)]
    public static void Pack<TV>(in MatrixView source, double* panels)
        where TV : unmanaged, ISimd<TV, double>
    {
        int height = Height<TV>();
        nint stride = Stride(source.Columns, source.IsComplex ? ComplexPlanes : 1, height);
        int wholePanels = source.Rows / height;
        fixed (double* data = source.Data)
        {
            int packed = 0;
            if (source.RowStride == 1)
            {
                PackColumnMajor<TV>(source, data + source.Offset, wholePanels, panels, stride);
                packed = wholePanels;
            }
            else if (source.ColumnStride == 1 && source.Columns > 1 && Avx.IsSupported)
            {
                PackRowMajor(source, data + source.Offset, wholePanels * height, height, panels, stride);
                packed = wholePanels;
            }

            for (int panel = packed; panel * height < source.Rows; panel++)
            {
                int rows = Math.Min(height, source.Rows - (panel * height));
                PackByEntries(source, data + source.IndexOf(panel * height, 0), rows, height, panels + (panel * stride));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void PackColumnMajor<TV>(in MatrixView source, double* start, int count, double* panels, nint stride)
        where TV : unmanaged, ISimd<TV, double>
    {
        int height = Height<TV>();
        nint plane = source.Columns * height;
        nint imaginary = source.ImaginaryOffset;
        nint columnStride = source.ColumnStride;
        nint ahead = ColumnsAtOnce * columnStride;
        TV sign = TV.Broadcast(source.ImaginarySign);
        for (int first = 0; first < source.Columns; first += ColumnsAtOnce)
        {
            int columns = Math.Min(ColumnsAtOnce, source.Columns - first);
            for (int row = 0; row < count * height; row += TV.Count)
            {
                double* from = start + row + (first * columnStride);
                double* to = panels + ((uint)row / (uint)height * stride) + (first * height) + ((uint)row % (uint)height);
                for (int column = 0; column < columns; column++)
                {
                    // A band's columns are too short for the processor to foresee the next ones.
                    if (Sse.IsSupported)
                    {
                        Sse.Prefetch1(from + ahead);
                        Sse.Prefetch1(from + ahead + imaginary);
                    }

                    TV re = TV.Load(from);
                    re.Store(to);
                    if (imaginary != 0)
                    {
                        TV im = TV.Load(from + imaginary) * sign;
                        im.Store(to + plane);
                        (re + im).Store(to + (2 * plane));
                    }

                    from += columnStride;
                    to += height;
                }
            }
        }
    }

    // A last pair of columns overlaps the one before it, so there is no tail.
    [MethodImpl(Simd.Hot)]
    private static void PackRowMajor(in MatrixView source, double* start, int rows, int height, double* panels, nint stride)
    {
        nint plane = source.Columns * height;
        nint imaginary = source.ImaginaryOffset;
        nint rowStride = source.RowStride;
        nint lastPair = source.Columns - 2;
        Vector256<double> sign = Vector256.Create(source.ImaginarySign);
        for (int row = 0; row < rows; row += TransposedRows)
        {
            double* from = start + (row * rowStride);
            double* panel = panels + (row / height * stride) + (row % height);
            for (nint next = 0; next < lastPair + 2; next += 2)
            {
                nint column = Math.Min(next, lastPair);
                double* top = from + column;
                double* to = panel + (column * height);
                (Vector256<double> leftRe, Vector256<double> rightRe) = Copying.TwoColumns(top, rowStride);
                leftRe.Store(to);
                rightRe.Store(to + height);
                if (imaginary != 0)
                {
                    (Vector256<double> leftIm, Vector256<double> rightIm) = Copying.TwoColumns(top + imaginary, rowStride);
                    leftIm *= sign;
                    rightIm *= sign;
                    to += plane;
                    leftIm.Store(to);
                    rightIm.Store(to + height);
                    to += plane;
                    (leftRe + leftIm).Store(to);
                    (rightRe + rightIm).Store(to + height);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void PackByEntries(in MatrixView source, double* start, int rows, int height, double* panel)
    {
        nint plane = source.Columns * height;
        nint imaginary = source.ImaginaryOffset;
        nint columnStride = source.ColumnStride;
        double sign = source.ImaginarySign;
        if (rows < height)
        {
            new Span<double>(panel, (int)plane * (source.IsComplex ? ComplexPlanes : 1)).Clear();
        }

        for (int row = 0; row < rows; row++)
        {
            double* from = start + ((nint)row * source.RowStride);
            for (double* to = panel + row; to < panel + plane; to += height)
            {
                *to = *from;
                if (imaginary != 0)
                {
                    double im = sign * from[imaginary];
                    to[plane] = im;
                    to[2 * plane] = *from + im;
                }

                from += columnStride;
            }
        }
    }
}
