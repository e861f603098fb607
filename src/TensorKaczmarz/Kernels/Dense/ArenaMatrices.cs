namespace TensorKaczmarz.Kernels;

/// <summary>Matrices in an arena's memory.</summary>
internal static class ArenaMatrices
{
    /// <summary>A column-major matrix.</summary>
    public static MatrixView Matrix(this Arena arena, int rows, int columns, bool complex)
    {
        long stride = Arena.Padded(rows);

        // Never zero, since an imaginary offset of zero marks a real matrix.
        long plane = Math.Max(1, Arena.Padded(stride * columns));
        long imaginaryOffset = complex ? plane : 0;
        ArraySegment<double> buffer = arena.Take(imaginaryOffset + plane);
        return new MatrixView(buffer.Array!, buffer.Offset, rows, columns, 1, (int)stride, (int)imaginaryOffset);
    }

    public static MatrixView Zeros(this Arena arena, int rows, int columns, bool complex)
    {
        MatrixView zeros = arena.Matrix(rows, columns, complex);
        zeros.Clear();
        return zeros;
    }

    public static MatrixView Identity(this Arena arena, int rows, int columns, bool complex)
    {
        MatrixView identity = arena.Zeros(rows, columns, complex);
        for (int i = 0; i < Math.Min(rows, columns); i++)
        {
            identity.Real(i, i) = 1;
        }

        return identity;
    }

    /// <summary>A column-major copy.</summary>
    public static MatrixView Copy(this Arena arena, in MatrixView source)
    {
        MatrixView copy = arena.Matrix(source.Rows, source.Columns, source.IsComplex);
        source.CopyTo(copy);
        return copy;
    }
}
