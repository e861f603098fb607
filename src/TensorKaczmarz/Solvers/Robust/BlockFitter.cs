using System.Runtime.CompilerServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>Projects X onto blocks of horizontal slices, and measures what is left of every slice.</summary>
internal sealed class BlockFitter
{
    // The noise values in each slice of the probe. More would measure the variances better, and cost as many right-hand sides.
    private const int ProbeValues = 16;

    // Each column's part in the probe's signal. It dwarfs the noise, so a slice that a block cannot predict at all shows up.
    private const double ProbeSignal = 1e3;

    private readonly WorkingOperator a;
    private readonly Spectrum b;

    // The rows of √λ·I, which are part of every block.
    private readonly int[] ridgeRows;
    private Probe? probe;

    public BlockFitter(Problem problem, WorkingOperator a, Spectrum b, Spectrum x)
    {
        this.a = a;
        this.b = b;
        X = x;
        Rows = problem.GivenA.Rows;
        ridgeRows = [.. Enumerable.Range(Rows, a.Rows - Rows)];
        RowNorms = Array.ConvertAll(((ISliced)a).RowNorms[..Rows], Math.Sqrt);
        Sizes = TubeNorms(a.Export(b));
    }

    public Spectrum X { get; }

    /// <summary>The horizontal slices of the user's system.</summary>
    public int Rows { get; }

    public int Columns => a.Columns;

    /// <summary>‖A_i‖</summary>
    public double[] RowNorms { get; }

    /// <summary>For each right-hand side, the norm of each slice of B.</summary>
    public double[][] Sizes { get; }

    public double Accuracy => BlockProjection.Accuracy(a);

    /// <summary>X ← A_J†∗B_J</summary>
    public BlockFit Fit(int[] block)
    {
        using Arena arena = Arena.Borrow();
        BlockProjection.Solve(a, [.. block, .. ridgeRows], b, X);
        return new BlockFit(block, TubeNorms(Misfit(X, b, arena)), Variances: []);
    }

    /// <summary>The same, and also fits a system of known noise, to see how large a sound slice's residual would be.</summary>
    public BlockFit FitWithVariances(int[] block)
    {
        using Arena arena = Arena.Borrow();
        probe ??= CreateProbe();
        var both = new Spectrum(b.Plan, a.Columns, probe.BesideB.Columns, b.Layout, arena);
        BlockProjection.Solve(a, [.. block, .. ridgeRows], probe.BesideB, both);
        a.Import(a.Export(both)[.., ..Sizes.Length, ..], X);

        Tensor3 misfit = Misfit(both, probe.BesideB, arena);
        return new BlockFit(block, TubeNorms(misfit, Sizes.Length), Variances(block, misfit, probe.Noise));
    }

    [MethodImpl(Simd.Hot)]
    private double[] Variances(int[] block, Tensor3 misfit, Tensor3 noise)
    {
        int values = noise.Columns * noise.Depth;
        int sliceLength = misfit.Columns * misfit.Depth;
        var variances = new double[Rows];
        int next = 0;
        for (int i = 0; i < Rows; i++)
        {
            ReadOnlySpan<double> ownNoise = noise.Values.AsSpan(i * values, values);
            ReadOnlySpan<double> residual = misfit.Values.AsSpan(((i + 1) * sliceLength) - values, values);
            double left = 0;
            double predicted = 0;
            for (int t = 0; t < values; t++)
            {
                // The fitted value's error is the misfit with the slice's own noise put back.
                double error = residual[t] + ownNoise[t];
                left += residual[t] * residual[t];
                predicted += error * error;
            }

            // In the block the two are 1 − h and h, for the leverage h. Their ratio is accurate at both ends.
            bool inBlock = next < block.Length && block[next] == i;
            variances[i] = inBlock ? left / (left + predicted) : 1 + (predicted / values);
            next += inBlock ? 1 : 0;
        }

        return variances;
    }

    private Probe CreateProbe()
    {
        Tensor3 given = a.Export(b);
        int sides = Ceiling.Divide(ProbeValues, given.Depth);
        Tensor3 noise = ProbeNoise.Of(a.Rows, sides, given.Depth, given.Transform);
        noise.Values.AsSpan(Rows * sides * given.Depth).Clear();

        // A ridge would shrink the signal, and leaves nothing unpredictable anyway.
        Tensor3 right = a.HasRidge ? noise : noise + Signal(noise);
        return new Probe(noise, a.Import(given.Beside(right)));
    }

    private Tensor3 Signal(Tensor3 like)
    {
        double[] factors = Array.ConvertAll(a.MeasureColumns(), norm => norm > 0 ? ProbeSignal / Math.Sqrt(norm) : 0);
        Tensor3 x = ProbeNoise.Of(a.Columns, like.Columns, like.Depth, like.Transform, draw: 1);
        Spectrum working = a.Import(SlicesOf.ScaleRows(x, factors));
        Spectrum signal = a.Zeros(a.Rows, working);
        a.Multiply(working, signal);
        return a.Export(signal);
    }

    // A∗X − B
    private Tensor3 Misfit(Spectrum x, Spectrum right, Arena arena)
    {
        Spectrum misfit = right.Like(arena);
        a.Misfit(x, right, misfit);
        return a.Export(misfit);
    }

    [MethodImpl(Simd.Hot)]
    private double[][] TubeNorms(Tensor3 tensor, int? sides = null)
    {
        var norms = new double[sides ?? tensor.Columns][];
        for (int k = 0; k < norms.Length; k++)
        {
            norms[k] = new double[Rows];
            for (int i = 0; i < Rows; i++)
            {
                double sum = 0;
                foreach (double value in SlicesOf.Tube(tensor, i, k))
                {
                    sum += value * value;
                }

                norms[k][i] = Math.Sqrt(sum);
            }
        }

        return norms;
    }

    /// <param name="Noise">Standard Gaussian, in the user's rows.</param>
    /// <param name="BesideB">B, and then a signal with that noise.</param>
    private sealed record Probe(Tensor3 Noise, Spectrum BesideB);
}
