using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// A filter that learns by recursive least squares. Each step is Kaczmarz's projection in the metric of the rows so far:
/// w ← w + (RᵀR)⁻¹·aᵀ·error, where a is a 1 for the intercept and then the window, and R is the triangle of all such rows.
/// </summary>
internal sealed class AdaptiveWeights
{
    // While it forgets, every weight is held where it is as if by references of this share of their usual power. Without that,
    // weights would fit the signal while the references are quiet or narrow in band, and blow up when they return.
    private const double HoldingPower = 2e-3;

    private readonly LagShape shape;
    private readonly RunningSpread spread;
    private readonly RowTriangle triangle;

    // For each output, the intercept and then a weight for each value of the window.
    private readonly double[] weights;
    private readonly MatrixView step;

    // Whether each input's weights have been given the trust that they start with.
    private readonly bool[] isTrusted;
    private double trustedRows;
    private int nextToHold;

    public AdaptiveWeights(LagShape shape, RunningSpread spread)
    {
        this.shape = shape;
        this.spread = spread;
        triangle = new RowTriangle(Unknowns, shape.Outputs, complex: false);
        weights = new double[Unknowns * shape.Outputs];
        step = new MatrixView(new double[weights.Length + RowTriangle.Slack], 0, Unknowns, shape.Outputs, 1, Unknowns);
        isTrusted = new bool[shape.Inputs];
    }

    private int Unknowns => 1 + shape.Size;

    public ref double Intercept(int output) => ref weights[output * Unknowns];

    public Span<double> WeightsOf(int output) => weights.AsSpan((output * Unknowns) + 1, shape.Size);

    public double Predict(ReadOnlySpan<double> window, int output) =>
        Intercept(output) + Entrywise.Dot(WeightsOf(output), window);

    /// <summary>Forgets everything. The weights that it is given next count for so many rows of white references.</summary>
    public void Reset(double trustedRows)
    {
        this.trustedRows = trustedRows;
        nextToHold = 0;
        triangle.Clear();
        Array.Clear(weights);
        Array.Clear(isTrusted);
    }

    /// <param name="window">The references.</param>
    /// <param name="errors">Each target less its prediction. An error of 0 leaves that output's weights as they are.</param>
    /// <param name="fading">The square root of the forgetting factor.</param>
    [MethodImpl(Simd.Hot)]
    public void Learn(ReadOnlySpan<double> window, ReadOnlySpan<double> errors, double fading)
    {
        TrustStart();
        if (fading < 1)
        {
            Forget(fading);
        }

        // [R Z] ← the triangle of [R 0; a errors]
        MatrixView next = triangle.NextRow;
        Span<double> row = next.Data.AsSpan(next.Offset, next.Columns);
        row[0] = 1;
        window.CopyTo(row[1..]);
        errors.CopyTo(row[Unknowns..]);
        triangle.Absorb();

        // w ← w + R⁻¹·Z
        triangle.Z.CopyTo(step);
        triangle.Z.Clear();
        triangle.Divide(step);
        ReadOnlySpan<double> change = step.Data.AsSpan(0, weights.Length);
        if (double.IsFinite(Entrywise.MaxMagnitude(change)))
        {
            Entrywise.Add(weights, change, 1);
        }
    }

    /// <summary>Takes another's weights for one output, and its memory of the references, which all outputs share.</summary>
    public void Adopt(AdaptiveWeights other, int output)
    {
        other.triangle.CopyTo(triangle);
        other.WeightsOf(output).CopyTo(WeightsOf(output));
        Intercept(output) = other.Intercept(output);
    }

    private void Forget(double fading)
    {
        triangle.Fade(fading);

        // The weights take turns, so each makes up for the rows since its last.
        Hold(nextToHold, HoldingPower * shape.Size);
        nextToHold = (nextToHold + 1) % shape.Size;
    }

    // Trust is measured in an input's own spread, so it waits until that input has varied.
    private void TrustStart()
    {
        for (int input = 0; input < shape.Inputs; input++)
        {
            if (isTrusted[input] || spread[input] == 0)
            {
                continue;
            }

            isTrusted[input] = true;
            for (int weight = input; weight < shape.Size; weight += shape.Inputs)
            {
                Hold(weight, trustedRows);
            }
        }
    }

    // A row which says that this weight is right as it is, as firmly as so many rows of its input would.
    private void Hold(int weight, double rows)
    {
        triangle.NextRow.Real(0, 1 + weight) = Math.Sqrt(rows) * spread[weight % shape.Inputs];
        triangle.Absorb();
    }
}
