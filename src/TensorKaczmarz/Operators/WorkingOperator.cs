using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>
/// What an iterative solver needs of A. Tensors are imported once into the form in which A acts on them fastest.
/// </summary>
internal abstract class WorkingOperator(int rows, int columns, Arena arena)
{
    private ConditionProbe? probe;
    private Spectrum? image;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>Holds every buffer of the solve.</summary>
    public Arena Arena { get; } = arena;

    /// <summary>Whether the last rows are those of √λ·I.</summary>
    public bool HasRidge { get; set; }

    /// <summary>A probe that has taken this many steps stays unsettled.</summary>
    public int MostProbeSteps { get; set; } = ConditionProbe.MostSteps;

    /// <summary>‖A‖_F, or an estimate of it.</summary>
    public abstract double Norm { get; }

    /// <summary>Each lateral slice's squared norm, if A's entries are known; 0 at the level of round-off.</summary>
    public virtual double[]? ColumnNorms => null;

    /// <summary>Whether A is so tall and large that a few steps saved are worth a trial of scaling its columns.</summary>
    public virtual bool HasDearSteps => false;

    /// <summary>The depth and the transform of the tensors that A acts on.</summary>
    protected abstract (int Depth, TubeTransform Transform) Tubes { get; }

    /// <summary>The squared norms to scale the lateral slices by, however small. Empty to leave them unscaled.</summary>
    public abstract double[] MeasureColumns();

    /// <summary>An uninitialised working form for a tensor of this many rows and lateral slices.</summary>
    public abstract Spectrum Allocate(int rows, int lateralSlices, Arena arena);

    public abstract void Import(Tensor3 tensor, Spectrum working);

    public abstract void Export(Spectrum working, Tensor3 tensor);

    public Spectrum Import(Tensor3 tensor)
    {
        Spectrum working = Allocate(tensor.Rows, tensor.Columns, Arena);
        Import(tensor, working);
        return working;
    }

    public Tensor3 Export(Spectrum working)
    {
        // An untransformed working form has its tubes in its columns.
        int lateralSlices = working.Columns * working.Plan.Depth / Tubes.Depth;
        Tensor3 tensor = Tensor3.Uninitialized(working.Rows, lateralSlices, Tubes.Depth, Tubes.Transform);
        Export(working, tensor);
        return tensor;
    }

    /// <summary>The transformed slices of a working form, column-major. They are the form itself if A is dense.</summary>
    public virtual Spectrum ToSlices(Spectrum working, Arena arena) => Spectrum.Of(Export(working), Layout.ColumnMajor, arena);

    /// <summary>The reverse of <see cref="ToSlices"/>.</summary>
    public virtual Spectrum FromSlices(Spectrum slices, Arena arena)
    {
        Spectrum working = Allocate(slices.Rows, slices.Columns, arena);
        Import(slices.ToTensor(), working);
        return working;
    }

    /// <summary>One Gaussian lateral slice of the shape of X.</summary>
    public Spectrum RandomColumn(int seed)
    {
        // Box and Muller's method. Tensor3.Random would take milliseconds to load Math.NET.
        var random = new Random(seed);
        var column = new Tensor3(Columns, 1, Tubes.Depth);
        foreach (ref double value in column.Values.AsSpan())
        {
            double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            value = radius * Math.Cos(Math.Tau * random.NextDouble());
        }

        return Import(column);
    }

    /// <summary>Zeros with the given rows, and otherwise like an imported tensor.</summary>
    public Spectrum Zeros(int rows, Spectrum like)
    {
        var zeros = new Spectrum(like.Plan, rows, like.Columns, like.Layout, Arena);
        zeros.Clear();
        return zeros;
    }

    /// <summary>
    /// One buffer of the shape of B, for any product that is used up before the next is taken. Fresh memory is slow.
    /// </summary>
    public Spectrum SharedImage(Spectrum b) => image ??= b.Like(Arena);

    /// <summary>y = A∗x</summary>
    public abstract void Multiply(Spectrum x, Spectrum y);

    /// <summary>x = Aᵀ∗y</summary>
    public abstract void MultiplyAdjoint(Spectrum y, Spectrum x);

    /// <summary>product = Aᵀ∗A∗x</summary>
    public void MultiplyGram(Spectrum x, Spectrum product)
    {
        using Arena scratch = Arena.Borrow();
        var between = new Spectrum(x.Plan, Rows, x.Columns, x.Layout, scratch);
        Multiply(x, between);
        MultiplyAdjoint(between, product);
    }

    /// <summary>residual = A∗x − b</summary>
    public void Misfit(Spectrum x, Spectrum b, Spectrum residual)
    {
        Multiply(x, residual);
        residual.Add(b, -1);
    }

    /// <summary>gradient = Aᵀ∗(A∗x − b). Returns ‖A∗x − b‖.</summary>
    public virtual double Gradient(Spectrum x, Spectrum b, Spectrum gradient)
    {
        Spectrum residual = SharedImage(b);
        Multiply(x, residual);
        double misfit = residual.Add(b, -1);
        MultiplyAdjoint(residual, gradient);
        return misfit;
    }

    /// <summary>Whether products with such an x leave the other cores idle, and two may be taken at once.</summary>
    public virtual bool TakesProductsSideBySide(Spectrum x) => false;

    /// <summary>A quicker way through the first steps of CGLS from x, if A has one. A null b is zero.</summary>
    public virtual GradientRecurrence? StartRecurrence(Spectrum x, Spectrum? b) => null;

    public virtual IErrorGauge CreateGauge(Spectrum b) => new ProbedGauge(this, b, Probe());

    /// <summary>What is known of A's conditioning. The solver and the gauge share it.</summary>
    public ConditionProbe Probe() => probe ??= ConditionProbe.Start(this);
}
