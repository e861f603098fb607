using System.Globalization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz;

/// <summary>
/// A dense real tensor of <see cref="Rows"/> × <see cref="Columns"/> × <see cref="Depth"/> entries, indexed from 0.
/// <c>*</c> is the t-product. Operations return new tensors and leave their arguments unchanged.
/// </summary>
public sealed partial class Tensor3 : ITensorOperator
{
    /// <summary>The advice given when a dense tensor would not fit in memory.</summary>
    internal const string StaySparse = "Hold A as a SparseTensor3 or an ITensorOperator, and solve with auto or cgls.";

    /// <summary>Creates a tensor of zeros.</summary>
    public Tensor3(int rows, int columns, int depth)
        : this(new double[Size(rows, columns, depth)], rows, columns, depth, TubeTransform.Fourier) { }

    internal Tensor3(double[] values, int rows, int columns, int depth, TubeTransform transform)
    {
        Values = values;
        Rows = rows;
        Columns = columns;
        Depth = depth;
        Transform = transform;
    }

    /// <summary>N₁, the number of horizontal slices.</summary>
    public int Rows { get; }

    /// <summary>N₂, the number of lateral slices.</summary>
    public int Columns { get; }

    /// <summary>N₃, the number of frontal slices, and the length of a tube.</summary>
    public int Depth { get; }

    /// <summary>
    /// The transform under which this tensor multiplies. It is Fourier, the t-product, unless <see cref="Under"/> chose another.
    /// </summary>
    public TubeTransform Transform { get; }

    internal double[] Values { get; }

    internal string Shape => ShapeText(Rows, Columns, Depth);

    /// <summary>
    /// The entry in row <paramref name="i"/> and column <paramref name="j"/> of frontal slice <paramref name="k"/>.
    /// </summary>
    public double this[int i, int j, int k]
    {
        get => Values[IndexOf(i, j, k)];
        set => Values[IndexOf(i, j, k)] = value;
    }

    /// <summary>Creates a tensor whose entry (i, j, k) is <paramref name="entry"/>(i, j, k).</summary>
    public static Tensor3 Create(int rows, int columns, int depth, Func<int, int, int, double> entry)
    {
        ArgumentNullException.ThrowIfNull(entry);
        var tensor = new Tensor3(rows, columns, depth);
        int at = 0;
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                for (int k = 0; k < depth; k++)
                {
                    tensor.Values[at++] = entry(i, j, k);
                }
            }
        }

        return tensor;
    }

    /// <summary>
    /// The identity of the product. Under the t-product its first frontal slice is the identity matrix, and the others are zero.
    /// </summary>
    public static Tensor3 Identity(int size, int depth, TubeTransform? transform = null)
    {
        transform ??= TubeTransform.Fourier;
        Tensor3 identity = Zeros(size, size, depth, transform.Fitting(depth));
        double[] unit = transform.UnitTube(depth);
        for (int i = 0; i < size; i++)
        {
            unit.CopyTo(identity.Values, identity.IndexOf(i, i, 0));
        }

        return identity;
    }

    /// <summary>Independent standard Gaussian entries. The same seed gives the same tensor.</summary>
    public static Tensor3 Random(int rows, int columns, int depth, int seed)
    {
        var tensor = new Tensor3(rows, columns, depth);
        var generator = new Xoshiro256StarStar(seed, threadSafe: false);
        Normal.Samples(generator, tensor.Values, mean: 0, stddev: 1);
        return tensor;
    }

    /// <summary>The entries themselves, with the last index running fastest.</summary>
    public Span<double> AsSpan() => Values;

    /// <summary>A copy that shares nothing with this tensor.</summary>
    public Tensor3 Clone() => new([.. Values], Rows, Columns, Depth, Transform);

    /// <summary>
    /// A copy whose products, transposes, decompositions and solves use another transform along the tubes.
    /// Both factors of a product, and A and B of a system, must be under the same one.
    /// </summary>
    public Tensor3 Under(TubeTransform transform)
    {
        ArgumentNullException.ThrowIfNull(transform);
        return new Tensor3([.. Values], Rows, Columns, Depth, transform.Fitting(Depth));
    }

    /// <summary>The shape, as in <c>Tensor3 500×80×10</c>.</summary>
    public override string ToString() =>
        Transform == TubeTransform.Fourier ? $"Tensor3 {Shape}" : $"Tensor3 {Shape} under {Transform}";

    internal static Tensor3 Zeros(int rows, int columns, int depth, TubeTransform transform) =>
        new(new double[Size(rows, columns, depth)], rows, columns, depth, transform);

    internal static Tensor3 Uninitialized(int rows, int columns, int depth, TubeTransform transform)
    {
        double[] values = GC.AllocateUninitializedArray<double>(Size(rows, columns, depth));
        return new Tensor3(HugePages.Advised(values), rows, columns, depth, transform);
    }

    internal static string ShapeText(int rows, int columns, int depth) =>
        string.Create(CultureInfo.InvariantCulture, $"{rows}×{columns}×{depth}");

    /// <summary>The same storage, read in another shape.</summary>
    internal Tensor3 Reshaped(int rows, int columns, int depth, TubeTransform transform) =>
        new(Values, rows, columns, depth, transform);

    /// <summary>The entry that lies at this index of <see cref="Values"/>.</summary>
    internal (int Row, int Column, int Depth) PositionOf(int index)
    {
        int tube = index / Depth;
        return (tube / Columns, tube % Columns, index % Depth);
    }

    internal static void RequirePositiveShape(int rows, int columns, int depth)
    {
        if (rows < 1 || columns < 1 || depth < 1)
        {
            throw new ArgumentException(
                $"Each dimension of a tensor must be at least 1, but the shape is {ShapeText(rows, columns, depth)}."
            );
        }
    }

    private static int Size(int rows, int columns, int depth)
    {
        RequirePositiveShape(rows, columns, depth);

        // Asking first spares every tensor that fits the cost of the message.
        double entries = (double)rows * columns * depth;
        if (!MemoryGuard.Fits(entries))
        {
            MemoryGuard.Require(entries, $"A dense {ShapeText(rows, columns, depth)} tensor", StaySparse);
        }

        return rows * columns * depth;
    }

    private int IndexOf(int i, int j, int k)
    {
        if ((uint)i >= Rows || (uint)j >= Columns || (uint)k >= Depth)
        {
            throw new ArgumentOutOfRangeException(null, $"The index [{i}, {j}, {k}] is outside a {Shape} tensor.");
        }

        return (((i * Columns) + j) * Depth) + k;
    }
}
