using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The triangle [R Z] of the QR decomposition of rows [a b] that arrive one at a time. Every X has the same misfit on R·X ≈ Z
/// as on those rows, but for a constant and a common factor. It allocates nothing after it is made.
/// </summary>
internal sealed unsafe class RowTriangle
{
    /// <summary>Kernels read up to so many values past the end of a column.</summary>
    public const int Slack = 32;

    // Fading lets new rows grow rather than old ones shrink, until they have grown by this much.
    private const double LargestGain = 1 << 16;

    // Smaller entries count as zero. Subnormal ones would be slow, and too coarse to give a true rotation.
    private const double Negligible = 1e-295;

    // Between these, squares neither overflow nor vanish.
    private const double SmallestPlain = 1e-140;
    private const double LargestPlain = 1e140;

    // [R Z]ᴴ, so that each row of R is a run of memory, and then the next row as one more column.
    private readonly MatrixView stored;
    private readonly int size;
    private double gain = 1;

    public RowTriangle(int unknowns, int rightHandSides, bool complex)
    {
        size = unknowns;
        int height = unknowns + rightHandSides;
        int plane = checked(height * (unknowns + 1));
        int imaginaryOffset = complex ? plane : 0;
        stored = new MatrixView(new double[imaginaryOffset + plane + Slack], 0, height, unknowns + 1, 1, height, imaginaryOffset);
    }

    /// <summary>Upper triangular, with a real diagonal that is not negative.</summary>
    public MatrixView R => stored.Block(0, 0, size, size).Adjoint;

    public MatrixView Z => stored.Block(size, 0, stored.Rows - size, size).Adjoint;

    /// <summary>The row [a b] that <see cref="Absorb"/> takes. It is zero until it is written, and again afterwards.</summary>
    public MatrixView NextRow => stored.Column(size).Adjoint;

    /// <summary>Rotates <see cref="NextRow"/> into the triangle, by one Givens rotation for each of its entries.</summary>
    [MethodImpl(Simd.Hot)]
    public void Absorb()
    {
        MatrixView next = stored.Column(size);
        next.Scale(gain);
        fixed (double* data = stored.Data)
        {
            nint imaginary = stored.ImaginaryOffset;
            double* row = data + next.Offset;
            for (int i = 0; i < size; i++)
            {
                var entry = new Complex(row[i], imaginary == 0 ? 0 : row[i + imaginary]);
                if (Math.Abs(entry.Real) + Math.Abs(entry.Imaginary) < Negligible)
                {
                    continue;
                }

                double* pivot = data + stored.IndexOf(i, i);
                double length = Length(*pivot, entry);
                var rest = new ColumnPair(pivot + 1, imaginary, row + i + 1, imaginary, stored.Rows - i - 1);
                rest.Rotate(*pivot / length, -entry / length);
                *pivot = length;
            }
        }

        next.Clear();
    }

    /// <summary>Multiplies all the rows so far by a factor from 0 to 1.</summary>
    public void Fade(double factor)
    {
        if (gain <= factor * LargestGain)
        {
            gain /= factor;
            return;
        }

        double shrinking = factor / gain;
        foreach (ref double entry in stored.Data.AsSpan())
        {
            double shrunk = entry * shrinking;
            entry = Math.Abs(shrunk) < Negligible ? 0 : shrunk;
        }

        gain = 1;
    }

    /// <summary>X ← R⁻¹·X, for a column-major X with room to read beyond it. A zero on R's diagonal gives a zero.</summary>
    [MethodImpl(Simd.Hot)]
    public void Divide(in MatrixView x)
    {
        fixed (double* data = stored.Data, values = x.Data)
        {
            for (int k = 0; k < x.Columns; k++)
            {
                for (int i = size - 1; i >= 0; i--)
                {
                    double* pivot = data + stored.IndexOf(i, i);
                    double* known = values + x.IndexOf(i + 1, k);
                    Complex sum = new ColumnPair(pivot + 1, stored.ImaginaryOffset, known, x.ImaginaryOffset, size - i - 1).Dot();
                    x[i, k] = *pivot == 0 ? 0 : (x[i, k] - sum) / *pivot;
                }
            }
        }
    }

    public void CopyTo(RowTriangle target)
    {
        stored.Data.CopyTo(target.stored.Data, 0);
        target.gain = gain;
    }

    public void Clear()
    {
        Array.Clear(stored.Data);
        gain = 1;
    }

    [MethodImpl(Simd.Inline)]
    private static double Length(double pivot, Complex entry)
    {
        double plain = Math.Sqrt((pivot * pivot) + (entry.Real * entry.Real) + (entry.Imaginary * entry.Imaginary));
        return plain is > SmallestPlain and < LargestPlain ? plain : double.Hypot(pivot, entry.Magnitude);
    }
}
