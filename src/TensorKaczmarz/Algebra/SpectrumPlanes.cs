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

    // A stretch is a multiple of this many tubes, so that it fills whole vectors.
    private const int StretchUnit = 32;

    // The stretches that a thread takes at a time: more cost less to hand out, and fewer share out more evenly.
    private const int StretchesPerItem = 8;

    // Tubes longer than this overflow the cache in any case. A thread takes one cache line's worth of them at a time.
    private const int LongTube = 1024;
    private const int LongTubeStretch = 8;

    // Below these lengths, padding would waste much of the memory. Sparse sweeps read the rows of a plain matrix whole.
    private const int ShortestPadded = 16;
    private const int ShortestPaddedMatrixRow = 64;

    // What transforming an entry counts as, when the number of threads is picked.
    private const double TransformFlopsPerEntry = 40;

    private readonly TubePlan plan;
    private readonly MatrixView firstSlice;

    // A row for each position in a plane, padding included, and a column for each plane.
    private readonly MatrixView positions;

    // In a plane: the entries of a line, and the distance from one line to the next.
    private readonly int lineLength;
    private readonly int lineStride;

    // In a tensor's values: the distance from one tube of a line to the next, and from one line to the next.
    private readonly int tubeStep;
    private readonly int lineStep;

    // The positions that are transformed together.
    private readonly int stretch;

    public SpectrumPlanes(TubePlan plan, int rows, int columns, Layout layout, Arena arena)
    {
        this.plan = plan;
        bool byRows = layout == Layout.RowMajor;
        int lines = byRows ? rows : columns;
        lineLength = byRows ? columns : rows;
        lineStride = StrideOf(lineLength, isMatrixRow: byRows && plan.Depth == 1);
        tubeStep = byRows ? plan.Depth : columns * plan.Depth;
        lineStep = byRows ? columns * plan.Depth : plan.Depth;
        stretch = StretchFor(plan.Depth);

        long used = ((long)lineStride * (lines - 1)) + lineLength;
        long planeStride = used < ShortestPadded ? used : Arena.Padded(used);
        ArraySegment<double> storage = arena.Take(planeStride * plan.Depth);
        positions = new MatrixView(storage.Array!, storage.Offset, (int)used, plan.Depth, 1, (int)planeStride);

        int rowStride = byRows ? lineStride : 1;
        int columnStride = byRows ? 1 : lineStride;
        firstSlice = new MatrixView(storage.Array!, storage.Offset, rows, columns, rowStride, columnStride);
    }

    // Unpadded rows follow one another in the tensor too, so they count as one run. Otherwise each line is a run.
    private bool IsOneRun => lineStep == lineStride * tubeStep && lineStride == lineLength;

    private int RunLength => IsOneRun ? positions.Rows : lineLength;

    private int RunStride => IsOneRun ? positions.Rows : lineStride;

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
            CopyMatrix(values, toValues: inverse);
            return;
        }

        int itemLength = plan.Depth > LongTube ? stretch : stretch * StretchesPerItem;
        int items = ((positions.Rows - 1) / itemLength) + 1;
        double flops = TransformFlopsPerEntry * positions.Rows * plan.Depth;
        Workers.For(items, flops, (planes: this, values, inverse, itemLength), static (job, item) =>
        {
            int first = item * job.itemLength;
            int end = (int)Math.Min((long)first + job.itemLength, job.planes.positions.Rows);
            job.planes.TransformRange(job.values, job.inverse, first, end);
        });
    }

    private static int StrideOf(int lineLength, bool isMatrixRow)
    {
        int shortestPadded = isMatrixRow ? ShortestPaddedMatrixRow : ShortestPadded;
        return lineLength < shortestPadded ? lineLength : checked((int)Arena.Padded(lineLength));
    }

    private static int StretchFor(int depth)
    {
        if (depth > LongTube)
        {
            return LongTubeStretch;
        }

        int units = StretchEntries / depth / StretchUnit;
        return Math.Max(1, units) * StretchUnit;
    }

    // The Fourier transform of a tube of length 1 is the tube itself.
    private void CopyMatrix(double[] values, bool toValues)
    {
        var matrix = new MatrixView(values, 0, firstSlice.Rows, firstSlice.Columns, firstSlice.Columns, 1);
        if (toValues)
        {
            firstSlice.CopyTo(matrix);
        }
        else
        {
            matrix.CopyTo(firstSlice);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TransformRange(double[] values, bool inverse, int first, int end)
    {
        if (!inverse && plan.Direct is { } direct && RunLength >= ShortFourier.Group)
        {
            TransformDirectly(direct, values, first, end);
            return;
        }

        using Arena arena = Arena.Borrow();

        // Padding passes through the transform too, and leftover subnormal numbers there would slow it down.
        MatrixView buffer = arena.Zeros(Math.Min(stretch, end - first), plan.Depth, complex: false);
        for (int start = first; start < end; start += stretch)
        {
            int count = Math.Min(stretch, end - start);
            MatrixView tubes = buffer.RowRange(0, count);
            MatrixView spectra = positions.RowRange(start, count);
            if (inverse)
            {
                plan.Run(spectra, tubes, inverse: true);
                Exchange(values, tubes, start, toValues: true);
            }
            else
            {
                Exchange(values, tubes, start, toValues: false);
                plan.Run(tubes, spectra, inverse: false);
            }
        }
    }

    // Takes the groups that start in this range. A run's last group overlaps the one before it, and writes the same values.
    [MethodImpl(Simd.Hot)]
    private unsafe void TransformDirectly(ShortFourier direct, double[] values, int first, int end)
    {
        int length = RunLength;
        int stride = RunStride;
        fixed (double* tubes = values)
        fixed (double* planes = &positions.Real(0, 0))
        {
            for (int line = first / stride; (long)line * stride < end; line++)
            {
                int lineStart = line * stride;
                int nextGroup = Ceiling.Multiple(Math.Max(0, first - lineStart), ShortFourier.Group);
                for (; nextGroup < Math.Min(length, end - lineStart); nextGroup += ShortFourier.Group)
                {
                    int start = Math.Min(nextGroup, length - ShortFourier.Group);
                    double* group = tubes + (line * lineStep) + (start * tubeStep);
                    direct.Run(group, tubeStep, planes + lineStart + start, positions.ColumnStride);
                }
            }
        }
    }

    // Copies the tubes at the positions from start on, one line's share at a time.
    [MethodImpl(Simd.Hot)]
    private void Exchange(double[] values, in MatrixView tubes, int start, bool toValues)
    {
        int length = RunLength;
        int stride = RunStride;
        int end = start + tubes.Rows;
        for (int line = start / stride; (long)line * stride < end; line++)
        {
            int lineStart = line * stride;
            int first = Math.Max(start, lineStart);
            int count = Math.Min(end, lineStart + length) - first;
            if (count <= 0)
            {
                continue;
            }

            int offset = (line * lineStep) + ((first - lineStart) * tubeStep);
            var inTensor = new MatrixView(values, offset, count, plan.Depth, tubeStep, 1);
            MatrixView inBuffer = tubes.RowRange(first - start, count);
            if (toValues)
            {
                inBuffer.CopyTo(inTensor);
            }
            else
            {
                inTensor.CopyTo(inBuffer);
            }
        }
    }
}
