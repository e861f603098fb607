using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Denoises one group of similar patches, which is a tensor of patches × points × components. The components are the channels
/// after the tube transform, so each frontal slice Y is filtered on its own, as X = Y − M·Y with G = P·Pᵀ of a pilot P:
/// by a ridge, M = (I + G/λ)⁻¹; or without a pilot by shrinking Y's singular values. One thread uses it at a time.
/// </summary>
internal sealed unsafe class GroupFilter
{
    private const int Side = SmallFloatMatrix.Side;

    // Single precision cannot invert I + G/λ for a smaller λ. Raising it there, and scaling M back, only removes less.
    private const float LeastRidgeOverTrace = 2e-6f;

    // The edge of the noise's eigenvalues is sharper for two slices side by side.
    private const float PairedEdge = 0.87f;

    private readonly PatchSweep sweep;
    private readonly PatchShape patch;

    // It is pinned, and the matrices point into it.
    private readonly float[] memory;
    private readonly SmallFloatMatrix group;
    private readonly SmallFloatMatrix other;
    private readonly SmallFloatMatrix turned;
    private readonly SmallFloatMatrix gram;
    private readonly SmallFloatMatrix term;
    private readonly SmallFloatMatrix nextTerm;
    private readonly SmallFloatMatrix cube;
    private readonly float* weights;

    public GroupFilter(PatchSweep sweep)
    {
        this.sweep = sweep;
        patch = sweep.Patch;
        int rows = Ceiling.Multiple(sweep.GroupSize, Side);
        int columns = patch.Columns;

        // Each part starts a cache line, and is followed by the slack that gathering and scattering need.
        const int Line = 2 * Side;
        const int Parts = 8;
        int partLength = Ceiling.Multiple(rows * Math.Max(rows, columns), Line) + Line;
        memory = GC.AllocateArray<float>((Parts * partLength) + Line, pinned: true);
        float* start = (float*)Unsafe.AsPointer(ref memory[0]);
        start += (-(nint)start / sizeof(float)) & (Line - 1);
        group = new(start, rows, columns);
        other = new(start + partLength, rows, columns);
        turned = new(start + (2 * partLength), columns, rows);
        gram = new(start + (3 * partLength), rows, rows);
        term = new(start + (4 * partLength), rows, rows);
        nextTerm = new(start + (5 * partLength), rows, rows);
        cube = new(start + (6 * partLength), rows, rows);
        weights = start + (7 * partLength);
    }

    /// <summary>Adds the denoised patches at these places to the sweep's sums.</summary>
    /// <param name="places">The group.</param>
    /// <param name="gain">The factor on the noise's variance at its brightness.</param>
    [MethodImpl(Simd.Hot)]
    public void Run(ReadOnlySpan<int> places, float gain)
    {
        // The components after the first are weak and have the same edges, so two share a filter, which is surer and quicker.
        int components = sweep.Noise.Length;
        for (int first = 0, count = 1; first < components; first += count, count = Math.Min(2, components - first))
        {
            SetGram(places, first, count);
            SmallFloatMatrix removal = Removal(sweep.Ridge * gain, count);
            if (first == 0)
            {
                AddWeights(places, removal, gain);
            }

            for (int component = first; component < first + count; component++)
            {
                Apply(places, removal, component);
            }
        }

        GC.KeepAlive(memory);
    }

    // G = P·C⁻¹·Pᵀ for noise of covariance C, averaged over the components.
    [MethodImpl(Simd.Hot)]
    private void SetGram(ReadOnlySpan<int> places, int first, int count)
    {
        for (int component = first; component < first + count; component++)
        {
            PatchNoise noise = sweep.Noise[component];
            patch.Gather(sweep.Pilot[component], places, group);
            turned.SetTranspose(group);
            if (noise.Metric is null)
            {
                term.SetSymmetricProduct(group, turned);
            }
            else
            {
                fixed (float* metric = noise.Metric)
                {
                    other.SetProduct(group, new SmallFloatMatrix(metric, group.Columns, group.Columns));
                }

                term.SetSymmetricProduct(other, turned);
            }

            if (component == first)
            {
                gram.SetScaled(term, 1 / (noise.Variance * count));
            }
            else
            {
                gram.AddScaled(term, 1 / (noise.Variance * count));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private SmallFloatMatrix Removal(float ridge, int components)
    {
        SingularValueShrinker? shrinker = sweep.Shrinker;
        if (shrinker is not null)
        {
            ridge *= (float)shrinker.Edge * (components > 1 ? PairedEdge : 1);
        }

        // R = (I + G/λ)⁻¹
        float safeRidge = Math.Max(ridge, LeastRidgeOverTrace * gram.Trace());
        gram.SetScaled(gram, 1 / safeRidge);
        gram.AddToDiagonal(1);
        gram.Invert();
        if (ridge < safeRidge)
        {
            gram.SetScaled(gram, ridge / safeRidge);
        }

        return shrinker is null ? gram : TimesPolynomial(shrinker.Coefficients);
    }

    // R·q(R) = q₀R + q₁R² + R³·(q₂I + q₃R + q₄R² + q₅R³), in three products (Paterson and Stockmeyer).
    [MethodImpl(Simd.Hot)]
    private SmallFloatMatrix TimesPolynomial(float[] q)
    {
        SmallFloatMatrix square = term;
        SmallFloatMatrix high = nextTerm;
        square.SetSymmetricProduct(gram, gram);
        cube.SetSymmetricProduct(square, gram);
        high.SetScaled(gram, q[3]);
        high.AddScaled(square, q[4]);
        high.AddScaled(cube, q[5]);
        high.AddToDiagonal(q[2]);

        gram.SetScaled(gram, q[0]);
        gram.AddScaled(square, q[1]);
        term.SetSymmetricProduct(cube, high);
        gram.AddScaled(term, 1);
        return gram;
    }

    // A patch counts by the inverse of the noise that is left in it: ‖row of I − M‖², and the mean's share.
    [MethodImpl(Simd.Hot)]
    private void AddWeights(ReadOnlySpan<int> places, in SmallFloatMatrix removal, float gain)
    {
        for (int i = 0; i < places.Length; i++)
        {
            Vector256<float> squares = Vector256<float>.Zero;
            for (int j = 0; j < removal.Columns; j += Side)
            {
                Vector256<float> entries = Vector256.Load(removal[i] + j);
                squares += entries * entries;
            }

            float passed = Math.Max(0, Vector256.Sum(squares) + 1 - (2 * removal[i][i]));
            weights[i] = 1 / (gain * (passed + (1f / places.Length)));
        }

        patch.ScatterWeights(sweep.Weights, places, weights);
    }

    [MethodImpl(Simd.Hot)]
    private void Apply(ReadOnlySpan<int> places, in SmallFloatMatrix removal, int component)
    {
        patch.Gather(sweep.Input[component], places, group);
        other.SetProduct(removal, group);
        patch.Scatter(sweep.Input[component], places, other, weights, sweep.Sums[component]);
    }
}
