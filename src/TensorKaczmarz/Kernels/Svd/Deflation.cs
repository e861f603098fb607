using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Sets up the <see cref="ArrowSvd"/> of one merge in <see cref="DivideAndConquer"/>. A half's singular triplet is already one of
/// the whole if its entry of z is negligible, and of two that are almost equal, a rotation makes one so. The others are kept.
/// </summary>
internal sealed class Deflation(int largest)
{
    // Beside a largest entry of 1, a change of this size is round-off.
    private const double Tolerance = 2 * Precision.Epsilon;

    // By column of the halves' bases: the middle row z, and where that column has non-zeros.
    private readonly double[] z = new double[largest + 1];
    private readonly Part[] parts = new Part[largest];

    private readonly double[] poles = new double[largest];
    private readonly double[] row = new double[largest];
    private readonly int[] columnOfPole = new int[largest];
    private readonly int[] placeOfPole = new int[largest];
    private readonly int[] columns = new int[largest];
    private int size;

    private enum Part
    {
        Upper,
        Both,
        Lower,
    }

    /// <summary>The size of the arrow.</summary>
    public int Kept { get; private set; }

    /// <summary>How many of the kept columns are zero below the middle row.</summary>
    public int UpperOnly { get; private set; }

    /// <summary>How many are zero down to the middle row.</summary>
    public int LowerOnly { get; private set; }

    /// <summary>The arrow's d.</summary>
    public ReadOnlySpan<double> Poles => poles.AsSpan(0, Kept);

    /// <summary>The arrow's z.</summary>
    public ReadOnlySpan<double> Row => row.AsSpan(0, Kept);

    /// <summary>The kept columns, from those of the upper half to those of the lower, and then the deflated ones.</summary>
    public ReadOnlySpan<int> Columns => columns.AsSpan(0, size);

    /// <summary>Where each pole's column stands in <see cref="Columns"/>.</summary>
    public ReadOnlySpan<int> PlaceOfPole => placeOfPole.AsSpan(0, Kept);

    /// <param name="u">The halves' left vectors, which may be rotated.</param>
    /// <param name="d">Their singular values, with the middle row's diagonal entry between them.</param>
    /// <param name="v">Their right vectors, likewise.</param>
    /// <param name="middle">The middle row.</param>
    /// <param name="beside">Its entry beside the diagonal.</param>
    /// <param name="scale">The arrow is divided by this.</param>
    [MethodImpl(Simd.Hot)]
    public void Run(in MatrixView u, ReadOnlySpan<double> d, in MatrixView v, int middle, double beside, double scale)
    {
        size = d.Length;
        for (int j = 0; j < v.Columns; j++)
        {
            z[j] = j <= middle ? d[middle] / scale * v.Real(middle, j) : beside / scale * v.Real(middle + 1, j);
        }

        // The halves' two null vectors make one for the whole, and one for the arrow's pole at zero.
        if (v.Columns > size)
        {
            Merge(size, middle, u.RowRange(0, 0), v);
        }

        for (int j = 0; j < size; j++)
        {
            parts[j] = j < middle ? Part.Upper : Part.Lower;
            poles[j] = d[j] / scale;
            columnOfPole[j] = j;
        }

        // The middle column must come first, even before a singular value of zero.
        parts[middle] = Part.Both;
        poles[middle] = -1;
        poles.AsSpan(0, size).Sort(columnOfPole.AsSpan(0, size));
        poles[0] = 0;

        Deflate(u, v);
        SetRow();
        GroupByPart();
    }

    // Leaves the kept poles at the front of their arrays, and the deflated columns at the back of theirs.
    [MethodImpl(Simd.Hot)]
    private void Deflate(in MatrixView u, in MatrixView v)
    {
        int deflated = size;
        Kept = 1;
        for (int i = 1; i < size; i++)
        {
            int column = columnOfPole[i];
            if (Math.Abs(z[column]) <= Tolerance)
            {
                columns[--deflated] = column;
                continue;
            }

            if (Kept > 1 && poles[i] - poles[Kept - 1] <= Tolerance)
            {
                Kept--;
                int twin = columnOfPole[Kept];
                Merge(twin, column, u, v);
                parts[column] = parts[column] == parts[twin] ? parts[column] : Part.Both;
                columns[--deflated] = twin;
            }

            poles[Kept] = poles[i];
            columnOfPole[Kept] = column;
            Kept++;
        }
    }

    // The pole at zero cannot be deflated, so it is given the least weight and the least room that the equation needs.
    private void SetRow()
    {
        for (int i = 0; i < Kept; i++)
        {
            row[i] = z[columnOfPole[i]];
        }

        if (Kept > 1)
        {
            row[0] = Math.CopySign(Math.Max(Math.Abs(row[0]), Tolerance / 2), row[0]);
            poles[1] = Math.Max(poles[1], Tolerance / 2);
        }
    }

    private void GroupByPart()
    {
        UpperOnly = Place(Part.Upper, 0);
        LowerOnly = Kept - Place(Part.Both, UpperOnly);
        Place(Part.Lower, Kept - LowerOnly);
    }

    // Lists the kept columns of one part from the given place on, and returns the place after them.
    [MethodImpl(Simd.Hot)]
    private int Place(Part part, int place)
    {
        for (int i = 0; i < Kept; i++)
        {
            if (parts[columnOfPole[i]] == part)
            {
                placeOfPole[i] = place;
                columns[place++] = columnOfPole[i];
            }
        }

        return place;
    }

    // Rotates two columns so that the first one's entry of z moves into the second's.
    [MethodImpl(Simd.Hot)]
    private void Merge(int from, int into, in MatrixView u, in MatrixView v)
    {
        double length = double.Hypot(z[from], z[into]);
        if (!double.IsNormal(length))
        {
            return;
        }

        double cos = z[into] / length;
        double sin = z[from] / length;
        Rotate(u, from, into, cos, sin);
        Rotate(v, from, into, cos, sin);
        z[into] = length;
        z[from] = 0;
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe void Rotate(in MatrixView basis, int from, int into, double cos, double sin)
    {
        fixed (double* data = basis.Data)
        {
            new ColumnPair(data + basis.IndexOf(0, from), 0, data + basis.IndexOf(0, into), 0, basis.Rows).Rotate(cos, sin);
        }
    }
}
