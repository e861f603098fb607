using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A row-major matrix of single precision that fits in the first cache, with both sides a multiple of <see cref="Side"/>.
/// Denoising a photo takes some 10⁶ products of these, where the packing that <see cref="Gemm"/> does would cost as much again.
/// </summary>
internal readonly unsafe struct SmallFloatMatrix(float* start, int rows, int columns, int stride)
{
    /// <summary>The floats in a vector.</summary>
    public const int Side = 8;

    public readonly float* Start = start;
    public readonly int Rows = rows;
    public readonly int Columns = columns;
    public readonly nint Stride = stride;

    public SmallFloatMatrix(float* start, int rows, int columns)
        : this(start, rows, columns, columns) { }

    public float* this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => Start + (row * Stride);
    }

    [MethodImpl(Simd.Inline)]
    public SmallFloatMatrix Block(int top, int left, int rows, int columns) => new(this[top] + left, rows, columns, (int)Stride);

    /// <summary>this = a·b</summary>
    public void SetProduct(in SmallFloatMatrix a, in SmallFloatMatrix b) => Multiply(a, b, subtract: false);

    /// <summary>this −= a·b</summary>
    public void SubtractProduct(in SmallFloatMatrix a, in SmallFloatMatrix b) => Multiply(a, b, subtract: true);

    /// <summary>this = a·b, where that is known to be symmetric. Little more than half of it is worked out.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetSymmetricProduct(in SmallFloatMatrix a, in SmallFloatMatrix b)
    {
        for (int left = 0; left < Columns; left += 2 * Side)
        {
            int width = Math.Min(2 * Side, Columns - left);
            int below = left + width;
            SmallFloatMatrix lower = Block(left, left, Rows - left, width);
            lower.SetProduct(a.Block(left, 0, lower.Rows, a.Columns), b.Block(0, left, b.Rows, width));
            Block(left, below, width, Rows - below).SetTranspose(Block(below, left, Rows - below, width));
        }
    }

    [MethodImpl(Simd.Hot)]
    public void SetTranspose(in SmallFloatMatrix source)
    {
        float** lines = stackalloc float*[LaneTranspose.Size];
        for (int top = 0; top < source.Rows; top += LaneTranspose.Size)
        {
            for (int i = 0; i < LaneTranspose.Size; i++)
            {
                lines[i] = source[top + i];
            }

            LaneTranspose.Exchange(lines, Start + top, Stride, source.Columns, toLines: false);
        }
    }

    /// <summary>this = factor·source</summary>
    [MethodImpl(Simd.Hot)]
    public void SetScaled(in SmallFloatMatrix source, float factor)
    {
        for (int row = 0; row < Rows; row++)
        {
            float* from = source[row];
            float* to = this[row];
            for (int at = 0; at < Columns; at += Side)
            {
                (Vector256.Load(from + at) * factor).Store(to + at);
            }
        }
    }

    /// <summary>this += factor·source</summary>
    [MethodImpl(Simd.Hot)]
    public void AddScaled(in SmallFloatMatrix source, float factor)
    {
        for (int row = 0; row < Rows; row++)
        {
            float* from = source[row];
            float* to = this[row];
            for (int at = 0; at < Columns; at += Side)
            {
                (Vector256.Load(to + at) + (Vector256.Load(from + at) * factor)).Store(to + at);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public void AddToDiagonal(float value)
    {
        for (int i = 0; i < Rows; i++)
        {
            this[i][i] += value;
        }
    }

    [MethodImpl(Simd.Hot)]
    public float Trace()
    {
        float sum = 0;
        for (int i = 0; i < Rows; i++)
        {
            sum += this[i][i];
        }

        return sum;
    }

    /// <summary>
    /// Inverts a positive definite matrix in place, by the sweep operator on a vector's width of pivots at a time. It goes
    /// through their Cholesky factor, since their inverse would square the round-off.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Invert()
    {
        int size = Rows;
        float* scratch = stackalloc float[(2 * Side * size) + (Side * Side)];
        var panel = new SmallFloatMatrix(scratch, Side, size + Side);
        var turned = new SmallFloatMatrix(panel[Side], size, Side);
        SmallFloatMatrix rows = panel.Block(0, Side, Side, size);
        for (int first = 0; first < size; first += Side)
        {
            // The panel is [P R], where R is the pivots' rows with −I in the place of P.
            for (int i = 0; i < Side; i++)
            {
                float* source = this[first + i];
                Vector256.Load(source + first).Store(panel[i]);
                for (int at = 0; at < size; at += Side)
                {
                    Vector256.Load(source + at).Store(rows[i] + at);
                    Vector256<float>.Zero.Store(source + at);
                }

                Vector256.ConvertToSingle(Vector256.Equals(Vector256<int>.Indices, Vector256.Create(i))).Store(rows[i] + first);
            }

            for (int i = 0; i < size; i++)
            {
                Vector256<float>.Zero.Store(this[i] + first);
            }

            // A ← A − Rᵀ·P⁻¹·R, with the pivots' own rows and columns cleared first. After the last, A is minus the inverse.
            panel.DivideByCholeskyFactor();
            turned.SetTranspose(rows);
            SubtractProduct(turned, rows);
        }

        SetScaled(this, -1);
    }

    // [P R] ← L⁻¹·[P R], where P = L·Lᵀ
    [MethodImpl(Simd.Hot)]
    private void DivideByCholeskyFactor()
    {
        int columns = Columns;
        for (int p = 0; p < Side; p++)
        {
            float* pivot = this[p];
            var scale = Vector256.Create(1 / MathF.Sqrt(pivot[p]));
            for (int at = 0; at < columns; at += Side)
            {
                (Vector256.Load(pivot + at) * scale).Store(pivot + at);
            }

            for (int i = p + 1; i < Side; i++)
            {
                float* row = this[i];
                var factor = Vector256.Create(-pivot[i]);
                for (int at = 0; at < columns; at += Side)
                {
                    Vector256.MultiplyAddEstimate(factor, Vector256.Load(pivot + at), Vector256.Load(row + at)).Store(row + at);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply(in SmallFloatMatrix a, in SmallFloatMatrix b, bool subtract)
    {
        int wide = Columns / (2 * Side) * (2 * Side);
        SmallFloatProduct.Wide(Block(0, 0, Rows, wide), a, b, subtract);
        if (wide < Columns)
        {
            SmallFloatProduct.Narrow(Block(0, wide, Rows, Side), a, b.Block(0, wide, b.Rows, Side), subtract);
        }
    }
}
