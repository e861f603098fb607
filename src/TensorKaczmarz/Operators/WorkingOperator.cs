using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>What an iterative solver needs of A. Tensors are imported once into the form in which A acts on them fastest.</summary>
internal abstract class WorkingOperator(int rows, int columns, Arena arena)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>Holds every buffer of the solve.</summary>
    public Arena Arena { get; } = arena;

    /// <summary>‖A‖_F</summary>
    public abstract double Norm { get; }

    public abstract Spectrum Import(Tensor3 tensor);

    public abstract Tensor3 Export(Spectrum working);

    /// <summary>Zeros with the given rows, and otherwise like an imported tensor.</summary>
    public Spectrum Zeros(int rows, Spectrum like)
    {
        var zeros = new Spectrum(like.Plan, rows, like.Columns, like.Layout, Arena);
        zeros.Clear();
        return zeros;
    }

    /// <summary>y = A∗x</summary>
    public abstract void Multiply(Spectrum x, Spectrum y);

    /// <summary>x = Aᵀ∗y</summary>
    public abstract void MultiplyAdjoint(Spectrum y, Spectrum x);

    /// <summary>residual = A∗x − b</summary>
    public void Misfit(Spectrum x, Spectrum b, Spectrum residual)
    {
        Multiply(x, residual);
        residual.Add(b, -1);
    }

    /// <summary>The iterates X and Z of an extended Kaczmarz method, from X = <paramref name="start"/>, which they go on to update.</summary>
    public abstract ExtendedIterates StartKaczmarz(Spectrum b, Spectrum start);

    public abstract IErrorGauge CreateGauge(Spectrum b);
}

/// <summary>Measures how far an iterate is from the nearest least-squares solution, without knowing one.</summary>
internal interface IErrorGauge
{
    /// <summary>‖X − X*‖_F</summary>
    double Measure(Spectrum x);
}
