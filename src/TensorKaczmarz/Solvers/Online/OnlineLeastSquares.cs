using System.Globalization;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Takes the horizontal slices of A and B as they arrive, and always has the minimum-norm least-squares X of those so far,
/// in memory that does not grow. One thread uses it at a time.
/// </summary>
public sealed class OnlineLeastSquares
{
    // Leaves room for the transform, and for sums over any number of slices.
    private const double LargestEntry = 1e280;

    private readonly int columns;
    private readonly int rightHandSides;
    private readonly int depth;
    private readonly TubeTransform transform;
    private readonly IOnlineMethod method;

    /// <summary>Starts with no slices.</summary>
    /// <param name="columns">N₂, the columns of A.</param>
    /// <param name="rightHandSides">K, the columns of B.</param>
    /// <param name="depth">N₃.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="ArgumentException">The options do not fit the shape, or each other.</exception>
    /// <exception cref="InsufficientMemoryException">So many columns need a <see cref="OnlineOptions.Window"/>.</exception>
    public OnlineLeastSquares(int columns, int rightHandSides, int depth, OnlineOptions? options = null)
    {
        options ??= new OnlineOptions();
        this.columns = Setting.Positive(columns, nameof(columns));
        this.rightHandSides = Setting.Positive(rightHandSides, nameof(rightHandSides));
        this.depth = Setting.Positive(depth, nameof(depth));
        transform = options.Transform.Fitting(depth);
        if (options.Window is not null && options.Forgetting < 1)
        {
            throw new ArgumentException("A Window forgets by itself, so it takes no Forgetting.", nameof(options));
        }

        Tensor3 start = CopyOfStart(options.Start);
        method = options.Window is int window
            ? new AffineProjection(start, window, options.Ridge)
            : new RecursiveQr(start, options.Forgetting, Math.Sqrt(options.Ridge));
    }

    /// <summary>The horizontal slices that it has taken.</summary>
    public long Count { get; private set; }

    /// <summary>The current X, of shape N₂ × K × N₃, as a new tensor.</summary>
    /// <exception cref="OverflowException">It is too large for double precision.</exception>
    public Tensor3 Solution => method.Solve();

    /// <summary>Takes one or more horizontal slices, with the oldest first.</summary>
    /// <param name="a">n × N₂ × N₃: a <see cref="Tensor3"/> or a <see cref="SparseTensor3"/>.</param>
    /// <param name="b">n × K × N₃.</param>
    /// <exception cref="ArgumentException">A shape does not fit, or an entry is not finite. Nothing was taken.</exception>
    /// <exception cref="NotSupportedException">A is matrix-free.</exception>
    public void Add(ITensorOperator a, Tensor3 b)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        SystemChecks.RequireEntries(a, "An online solve");
        RequireShapes(a, b);
        RequireInRange(a is Tensor3 dense ? Scale.LargestEntry(dense, "A") : ((SparseTensor3)a).Storage.LargestEntry(), "A");
        RequireInRange(Scale.LargestEntry(b, "B"), "B");

        method.Add(a, b);
        Count += a.Rows;
    }

    private static void RequireInRange(double largest, string name)
    {
        if (largest > LargestEntry)
        {
            throw new ArgumentException(
                string.Create(CultureInfo.InvariantCulture, $"{name} reaches {largest:G3}, and the limit is {LargestEntry:G3}.")
            );
        }
    }

    private void RequireShapes(ITensorOperator a, Tensor3 b)
    {
        bool fitsA = a.Columns == columns && a.Depth == depth;
        bool fitsB = b.Rows == a.Rows && b.Columns == rightHandSides && b.Depth == depth;
        if (!fitsA || !fitsB)
        {
            throw new ArgumentException(
                $"A is {Operand.ShapeOf(a)} and B is {b.Shape}, but they must be "
                    + $"{Tensor3.ShapeText(a.Rows, columns, depth)} and {Tensor3.ShapeText(a.Rows, rightHandSides, depth)}."
            );
        }

        TubeTransform.RequireSame(transform, Operand.TransformOf(a));
        TubeTransform.RequireSame(transform, b.Transform);
    }

    private Tensor3 CopyOfStart(Tensor3? start)
    {
        if (start is null)
        {
            return Tensor3.Zeros(columns, rightHandSides, depth, transform);
        }

        string shape = Tensor3.ShapeText(columns, rightHandSides, depth);
        if (start.Shape != shape)
        {
            throw new ArgumentException($"Start is {start.Shape}, but X is {shape}.");
        }

        TubeTransform.RequireSame(transform, start.Transform);
        RequireInRange(Scale.LargestEntry(start, "Start"), "Start");
        return start.Clone();
    }
}
