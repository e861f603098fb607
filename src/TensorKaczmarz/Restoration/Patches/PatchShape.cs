using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A box of points on a grid, at most one vector wide. It moves patches between a plane and a row of a matrix.</summary>
internal sealed unsafe class PatchShape
{
    private const int Side = SmallFloatMatrix.Side;

    // A patch knows its middle best. Its rim counts this much less where patches overlap.
    private const double Taper = 0.7;

    private readonly int[] rowOffsets;

    // For each row of the patch, a vector of weights that is zero past the patch's width.
    private readonly float[] window;

    public PatchShape(PlaneGrid grid, Box wanted)
    {
        int depth = Math.Min(wanted.Depth, grid.Depth);
        int height = Math.Min(wanted.Height, grid.Height);
        int width = Math.Min(wanted.Width, grid.Width);
        Size = new Box(depth, height, width);
        Centre = grid.At(depth / 2, height / 2, width / 2);
        rowOffsets = new int[depth * height];
        Offsets = new int[Size.Volume];
        window = new float[rowOffsets.Length * Side];
        for (int row = 0; row < rowOffsets.Length; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            rowOffsets[row] = grid.At(z, y, 0);
            for (int x = 0; x < width; x++)
            {
                Offsets[(row * width) + x] = rowOffsets[row] + x;
                window[(row * Side) + x] = (float)(Weight(z, depth) * Weight(y, height) * Weight(x, width));
            }
        }
    }

    public Box Size { get; }

    /// <summary>Of each point, from the patch's first.</summary>
    public int[] Offsets { get; }

    public int Centre { get; }

    public int Points => Offsets.Length;

    /// <summary>The points, rounded up to whole vectors.</summary>
    public int Columns => Ceiling.Multiple(Points, Side);

    /// <summary>
    /// Fills a matrix with a patch in each row, less their mean, and with zeros beyond. A vector past its end is written too.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Gather(float[] plane, ReadOnlySpan<int> places, in SmallFloatMatrix group)
    {
        nint width = Size.Width;
        int[] rows = rowOffsets;
        fixed (float* start = plane)
        {
            for (int patch = 0; patch < places.Length; patch++)
            {
                // Each store runs over into the next row's place, and is then overwritten.
                float* source = start + places[patch];
                float* target = group[patch];
                foreach (nint offset in rows)
                {
                    Vector256.Load(source + offset).Store(target);
                    target += width;
                }

                Vector256<float>.Zero.Store(target);
            }
        }

        new Span<float>(group[places.Length], (group.Rows - places.Length) * group.Columns).Clear();
        SubtractMean(group.Block(0, 0, places.Length, group.Columns));
    }

    /// <summary>Adds each patch of the source, less what is removed, onto a plane, under the window and its weight.</summary>
    [MethodImpl(Simd.Hot)]
    public void Scatter(float[] source, ReadOnlySpan<int> places, in SmallFloatMatrix removed, float* weights, float[] plane)
    {
        nint width = Size.Width;
        int[] rows = rowOffsets;
        fixed (float* start = plane, input = source, taper = window)
        {
            for (int patch = 0; patch < places.Length; patch++)
            {
                var weight = Vector256.Create(weights[patch]);
                float* target = start + places[patch];
                float* given = input + places[patch];
                float* noise = removed[patch];
                float* share = taper;
                foreach (nint offset in rows)
                {
                    Vector256<float> value = Vector256.Load(given + offset) - Vector256.Load(noise);
                    Vector256<float> sum = Vector256.Load(target + offset);
                    Vector256.MultiplyAddEstimate(value, Vector256.Load(share) * weight, sum).Store(target + offset);
                    noise += width;
                    share += Side;
                }
            }
        }
    }

    /// <summary>Adds what <see cref="Scatter"/> would for patches of ones.</summary>
    [MethodImpl(Simd.Hot)]
    public void ScatterWeights(float[] plane, ReadOnlySpan<int> places, float* weights)
    {
        int[] rows = rowOffsets;
        fixed (float* start = plane)
        fixed (float* taper = window)
        {
            for (int patch = 0; patch < places.Length; patch++)
            {
                var weight = Vector256.Create(weights[patch]);
                float* first = start + places[patch];
                for (int row = 0; row < rows.Length; row++)
                {
                    float* target = first + rows[row];
                    Vector256<float> share = Vector256.Load(taper + (row * Side));
                    Vector256.MultiplyAddEstimate(share, weight, Vector256.Load(target)).Store(target);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void SubtractMean(in SmallFloatMatrix group)
    {
        nint step = group.Stride;
        for (int left = 0; left < group.Columns; left += Side)
        {
            // Two sums, since each addition waits for the last.
            float* first = group.Start + left;
            float* end = group[group.Rows] + left;
            Vector256<float> even = group.Rows % 2 == 1 ? Vector256.Load(end - step) : Vector256<float>.Zero;
            Vector256<float> odd = Vector256<float>.Zero;
            for (float* at = first; at + step < end; at += 2 * step)
            {
                even += Vector256.Load(at);
                odd += Vector256.Load(at + step);
            }

            Vector256<float> mean = (even + odd) / group.Rows;
            for (float* at = first; at < end; at += step)
            {
                (Vector256.Load(at) - mean).Store(at);
            }
        }
    }

    private static double Weight(int at, int length) => 1 - (Taper * Math.Pow((((2.0 * at) + 1) / length) - 1, 2));
}
