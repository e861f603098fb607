using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>rows∗X for a fixed X, over and over, in buffers of its own. One thread uses one instance.</summary>
internal sealed class RowProduct : IDisposable
{
    private readonly Arena arena = new();
    private readonly Spectrum x;
    private readonly Spectrum input;
    private readonly Spectrum output;

    /// <param name="x">X, transformed once and shared by every instance.</param>
    /// <param name="rows">How many rows are multiplied at a time.</param>
    public RowProduct(Spectrum x, int rows)
    {
        Layout layout = rows > x.Columns ? Layout.ColumnMajor : Layout.RowMajor;
        this.x = x;
        input = new Spectrum(x.Plan, rows, x.Rows, layout, arena);
        output = new Spectrum(x.Plan, rows, x.Columns, layout, arena);
        Input = new double[rows * x.Rows * x.Plan.Depth];
        Output = new double[rows * x.Columns * x.Plan.Depth];
    }

    /// <summary>[row, channel, sample], last index fastest.</summary>
    public double[] Input { get; }

    public double[] Output { get; }

    /// <summary>X in the form that the constructor takes. Its arena is left to the garbage collector.</summary>
    public static Spectrum Prepare(Tensor3 x) => Spectrum.Of(x, Layout.RowMajor, new Arena());

    public void Run()
    {
        input.CopyFrom(Input);
        input.Multiply(x, output);
        output.CopyTo(Output);
    }

    public void Dispose() => arena.Dispose();
}
