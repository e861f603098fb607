using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>
/// The storage of a <see cref="Spectrum"/>, and the way in and out of it. A plane is a run of padded lines: the rows of a slice,
/// or its columns. The transform takes the same stretch of every plane at once, so its vectors run across tubes.
/// </summary>
internal sealed class SpectrumPlanes
{
    // Entries in one stretch of all the planes: small enough for the first-level cache.
    private const int StretchEntries = 2560;
    private const int StretchesPerItem = 8;

    private readonly TubePlan plan;
    private readonly MatrixView firstSlice;
    private readonly MatrixView positions;
    private readonly int lineLength,
        lineStride,
        tubeStep,
        lineStep,
        stretch;

    public SpectrumPlanes(TubePlan plan, int rows, int columns, Layout layout, Arena arena)
    {
        this.plan = plan;
        bool byRows = layout == Layout.RowMajor;
        (lineLength, int lines) = byRows ? (columns, rows) : (rows, columns);
        (tubeStep, lineStep) = byRows ? (plan.Depth, columns * plan.Depth) : (columns * plan.Depth, plan.Depth);
        // Short lines are left unpadded, and so are the rows of a plain matrix, which sparse sweeps read whole.
        lineStride =
            lineLength < 16 || (byRows && plan.Depth == 1 && lineLength < 64)
                ? lineLength
                : checked((int)Arena.Padded(lineLength));
        long used = ((long)lineStride * (lines - 1)) + lineLength,
            planeStride = used < 16 ? used : Arena.Padded(used);
        ArraySegment<double> storage = arena.Take(planeStride * plan.Depth);
        positions = new MatrixView(storage.Array!, storage.Offset, (int)used, plan.Depth, 1, (int)planeStride);
        firstSlice = new MatrixView(
            storage.Array!,
            storage.Offset,
            rows,
            columns,
            byRows ? lineStride : 1,
            byRows ? 1 : lineStride
        );
        stretch = plan.Depth > 1024 ? 8 : Math.Max(32, StretchEntries / plan.Depth / 32 * 32);
    }

    [MethodImpl(Simd.Inline)]
    public MatrixView Slice(int plane, bool complex) =>
        firstSlice with
        {
            Offset = positions.IndexOf(0, plane),
            ImaginaryOffset = complex ? positions.ColumnStride : 0,
        };

    public void Clear() => positions.Clear();

    /// <summary>From a tensor's values into the planes, or back.</summary>
    public void Transform(double[] values, bool inverse)
    {
        if (plan.Depth == 1 && plan.Transform.IsFourier)
        {
            var matrix = new MatrixView(values, 0, firstSlice.Rows, firstSlice.Columns, firstSlice.Columns, 1);
            (inverse ? firstSlice : matrix).CopyTo(inverse ? matrix : firstSlice);
            return;
        }

        int length = plan.Depth > 1024 ? stretch : stretch * StretchesPerItem;
        Workers.For(
            ((positions.Rows - 1) / length) + 1,
            40.0 * positions.Rows * plan.Depth,
            (planes: this, values, inverse, length),
            static (job, item) =>
                job.planes.Transform(
                    job.values,
                    job.inverse,
                    item * job.length,
                    (int)Math.Min((item + 1L) * job.length, job.planes.positions.Rows)
                )
        );
    }

    [MethodImpl(Simd.Hot)]
    private void Transform(double[] values, bool inverse, int first, int end)
    {
        using Arena arena = Arena.Borrow();

        // Padding passes through the transform too, and leftover subnormal numbers there would slow it down.
        MatrixView buffer = arena.Zeros(Math.Min(stretch, end - first), plan.Depth, complex: false);
        for (int start = first; start < end; start += stretch)
        {
            MatrixView tubes = buffer.RowRange(0, Math.Min(stretch, end - start)),
                spectra = positions.RowRange(start, tubes.Rows);
            if (inverse)
            {
                plan.Run(spectra, tubes, inverse: true);
            }

            Exchange(values, tubes, start, toValues: inverse);
            if (!inverse)
            {
                plan.Run(tubes, spectra, inverse: false);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Exchange(double[] values, in MatrixView tubes, int start, bool toValues)
    {
        // Unpadded rows follow one another in the tensor too, so they count as one line.
        (int length, int stride) =
            lineStep == lineStride * tubeStep && lineStride == lineLength
                ? (positions.Rows, positions.Rows)
                : (lineLength, lineStride);
        for (int line = start / stride, end = start + tubes.Rows; (long)line * stride < end; line++)
        {
            int first = Math.Max(start, line * stride),
                count = Math.Min(end, (line * stride) + length) - first;
            if (count > 0)
            {
                int offset = (line * lineStep) + ((first - (line * stride)) * tubeStep);
                MatrixView inTensor = new(values, offset, count, plan.Depth, tubeStep, 1),
                    inBuffer = tubes.RowRange(first - start, count);
                (toValues ? inBuffer : inTensor).CopyTo(toValues ? inTensor : inBuffer);
            }
        }
    }
}
