using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Finds the patches nearby that are most like a given one. One thread uses it at a time.</summary>
internal sealed unsafe class PatchMatcher
{
    private const int Side = SmallFloatMatrix.Side;

    // A key is a distance whose lowest bits give way to the candidate's number. So keys differ, and order as the distances do.
    private const int NumberBits = 12;
    private const int NumberMask = (1 << NumberBits) - 1;

    // So many vectors of candidates are compared at once.
    private const int Batch = 4;

    private readonly PlaneGrid grid;
    private readonly PatchShape patch;
    private readonly Box window;
    private readonly int vectorsAcross;
    private readonly int[] keys;
    private readonly int[] starts;

    /// <param name="grid">Where the patches lie.</param>
    /// <param name="patch">Their shape.</param>
    /// <param name="search">How many places to try along each axis.</param>
    public PatchMatcher(PlaneGrid grid, PatchShape patch, Box search)
    {
        this.grid = grid;
        this.patch = patch;
        window = new Box(
            Math.Min(search.Depth, grid.Depth - patch.Size.Depth + 1),
            Math.Min(search.Height, grid.Height - patch.Size.Height + 1),
            Math.Min(search.Width, grid.Width - patch.Size.Width + 1)
        );
        vectorsAcross = Ceiling.Divide(window.Width, Side);
        starts = new int[Ceiling.Multiple(Vectors, Batch)];
        keys = new int[starts.Length * Side];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(keys.Length, NumberMask);
    }

    /// <summary>How many patches there are to choose from.</summary>
    public int Candidates => window.Volume;

    private int Vectors => window.Depth * window.Height * vectorsAcross;

    /// <summary>Fills <paramref name="places"/> with the nearest patches to that at (z, y, x), which is among them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Find(ReadOnlySpan<float[]> guides, int z, int y, int x, Span<int> places)
    {
        // At the border the window moves inward, and so keeps its size.
        int front = Math.Clamp(z - (window.Depth / 2), 0, grid.Depth - patch.Size.Depth + 1 - window.Depth);
        int top = Math.Clamp(y - (window.Height / 2), 0, grid.Height - patch.Size.Height + 1 - window.Height);
        int left = Math.Clamp(x - (window.Width / 2), 0, grid.Width - patch.Size.Width + 1 - window.Width);
        ListStarts(front, top, left);

        Array.Clear(keys);
        foreach (float[] guide in guides)
        {
            AddDistances(guide, grid.At(z, y, x));
        }

        int own = ((((z - front) * window.Height) + y - top) * vectorsAcross * Side) + x - left;
        MakeKeys(own);
        Collect(Threshold(places.Length), places);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> AddSquare(Vector256<float> sum, float* candidates, Vector256<float> value)
    {
        Vector256<float> difference = value - Vector256.Load(candidates);
        return Vector256.MultiplyAddEstimate(difference, difference, sum);
    }

    [MethodImpl(Simd.Hot)]
    private void ListStarts(int front, int top, int left)
    {
        int vector = 0;
        for (int z = front; z < front + window.Depth; z++)
        {
            for (int y = top; y < top + window.Height; y++)
            {
                int first = grid.At(z, y, left);
                for (int across = 0; across < vectorsAcross; across++)
                {
                    starts[vector++] = first + (across * Side);
                }
            }
        }
    }

    // Each lane holds a candidate, so one point of the patch is compared with eight neighbours at a time.
    [MethodImpl(Simd.Hot)]
    private void AddDistances(float[] guide, int reference)
    {
        int[] offsets = patch.Offsets;
        fixed (float* plane = guide)
        fixed (int* found = keys)
        {
            float* own = plane + reference;
            for (int vector = 0; vector < starts.Length; vector += Batch)
            {
                float* sums = (float*)found + (vector * Side);
                float* first = plane + starts[vector];
                float* second = plane + starts[vector + 1];
                float* third = plane + starts[vector + 2];
                float* fourth = plane + starts[vector + 3];
                Vector256<float> sum0 = Vector256.Load(sums);
                Vector256<float> sum1 = Vector256.Load(sums + Side);
                Vector256<float> sum2 = Vector256.Load(sums + (2 * Side));
                Vector256<float> sum3 = Vector256.Load(sums + (3 * Side));
                foreach (nint offset in offsets)
                {
                    var value = Vector256.Create(own[offset]);
                    sum0 = AddSquare(sum0, first + offset, value);
                    sum1 = AddSquare(sum1, second + offset, value);
                    sum2 = AddSquare(sum2, third + offset, value);
                    sum3 = AddSquare(sum3, fourth + offset, value);
                }

                sum0.Store(sums);
                sum1.Store(sums + Side);
                sum2.Store(sums + (2 * Side));
                sum3.Store(sums + (3 * Side));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void MakeKeys(int own)
    {
        var never = Vector256.Create(int.MaxValue);
        var width = Vector256.Create(window.Width);
        int across = 0;
        fixed (int* found = keys)
        {
            for (int at = 0; at < Vectors * Side; at += Side)
            {
                // The extra unit leaves the smallest keys to the patch itself.
                Vector256<int> distance = Vector256.Load(found + at) & Vector256.Create(int.MaxValue & ~NumberMask);
                Vector256<int> key = distance + Vector256<int>.Indices + Vector256.Create(NumberMask + 1 + at);
                Vector256<int> isInside = Vector256.LessThan(Vector256<int>.Indices + Vector256.Create(across * Side), width);
                Vector256.ConditionalSelect(isInside, key, never).Store(found + at);
                across = across + 1 == vectorsAcross ? 0 : across + 1;
            }
        }

        keys.AsSpan(Vectors * Side).Fill(int.MaxValue);
        keys[own] = own;
    }

    /// <summary>A key that exactly so many are below, by bisection.</summary>
    [MethodImpl(Simd.Hot)]
    private int Threshold(int count)
    {
        int low = 0;
        int high = int.MaxValue;
        while (low + 1 < high)
        {
            int middle = low + ((high - low) / 2);
            int below = CountBelow(middle);
            if (below == count)
            {
                return middle;
            }

            if (below < count)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high;
    }

    [MethodImpl(Simd.Hot)]
    private int CountBelow(int threshold)
    {
        var limit = Vector256.Create(threshold);
        Vector256<int> counts = Vector256<int>.Zero;
        fixed (int* found = keys)
        {
            for (int* at = found, end = found + keys.Length; at < end; at += Batch * Side)
            {
                // A true comparison is −1.
                Vector256<int> first = Vector256.GreaterThan(limit, Vector256.Load(at));
                Vector256<int> second = Vector256.GreaterThan(limit, Vector256.Load(at + Side));
                Vector256<int> third = Vector256.GreaterThan(limit, Vector256.Load(at + (2 * Side)));
                Vector256<int> fourth = Vector256.GreaterThan(limit, Vector256.Load(at + (3 * Side)));
                counts -= first + second + (third + fourth);
            }
        }

        return Vector256.Sum(counts);
    }

    [MethodImpl(Simd.Hot)]
    private void Collect(int threshold, Span<int> places)
    {
        var limit = Vector256.Create(threshold);
        int count = 0;
        for (int vector = 0; vector < starts.Length; vector++)
        {
            uint lanes = Vector256.GreaterThan(limit, Vector256.LoadUnsafe(ref keys[vector * Side])).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
            {
                places[count++] = starts[vector] + BitOperations.TrailingZeroCount(lanes);
            }
        }
    }
}
