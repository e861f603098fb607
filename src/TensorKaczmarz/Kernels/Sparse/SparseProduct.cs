using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The sparse t-product, with no transform. Each row of X and Y holds a horizontal slice as [depth, lateral slice], so an entry in
/// frontal slice k scales a row and rotates it by k·K places. Both products sweep A by rows, and so walk through Y in order.
/// </summary>
internal static unsafe class SparseProduct
{
    private const int EntriesPerItem = 1 << 12;
    private const int Lookahead = 12;

    /// <summary>Y = A∗X</summary>
    public static void Multiply(SparseRows a, in MatrixView x, in MatrixView y)
    {
        using Arena arena = Arena.Borrow();

        // Each row of X is followed by its own start, so that a vector may run over the seam of a rotation.
        MatrixView wrapped = arena.Matrix(x.Columns + 8, x.Rows, complex: false).Transposed;
        int items = Math.Min(a.Rows, (a.Count / EntriesPerItem) + 1);
        Workers.For(items, 10.0 * x.Rows * x.Columns, (x, wrapped, items), static (job, item) =>
        {
            (int first, int end) = Share(job.x.Rows, job.items, item);
            Wrap(job.x.RowRange(first, end - first), job.wrapped.RowRange(first, end - first));
        });
        Workers.For(items, Flops(a, y), (a, wrapped, y, items), static (job, item) =>
        {
            (int first, int end) = Share(job.a.Rows, job.items, item);
            switch (Simd.Bits)
            {
                case 512:
                    Gather<Simd512<double>>(job.a, job.wrapped, job.y, first, end);
                    break;
                case 256:
                    Gather<Simd256<double>>(job.a, job.wrapped, job.y, first, end);
                    break;
                default:
                    Gather<Simd128<double>>(job.a, job.wrapped, job.y, first, end);
                    break;
            }
        });
    }

    /// <summary>X = Aᵀ∗Y</summary>
    public static void MultiplyTransposed(SparseRows a, in MatrixView y, in MatrixView x)
    {
        // Each part of the rows sums into a copy of X of its own. Their number depends on A alone, so the result does not depend on the threads.
        using Arena arena = Arena.Borrow();
        int parts =
            a.Count < 4 * EntriesPerItem ? 1
            : a.Count < 256L * a.Columns ? 2
            : 4;
        int width = (x.Columns + 7) / 8 * 8;
        ArraySegment<double> storage = arena.Take((long)parts * x.Rows * width);
        var sums = new MatrixView(storage.Array!, storage.Offset, parts * x.Rows, x.Columns, width, 1);
        Workers.For(parts, Flops(a, y), (a, y, sums, parts), static (job, part) =>
        {
            (int first, int end) = Share(job.a.Rows, job.parts, part);
            MatrixView own = job.sums.RowRange(part * job.a.Columns, job.a.Columns);
            own.Data.AsSpan(own.Offset, own.Rows * own.RowStride).Clear();
            switch (Simd.Bits)
            {
                case 512:
                    Scatter<Simd512<double>>(job.a, job.y, own, first, end);
                    break;
                case 256:
                    Scatter<Simd256<double>>(job.a, job.y, own, first, end);
                    break;
                default:
                    Scatter<Simd128<double>>(job.a, job.y, own, first, end);
                    break;
            }
        });
        int items = (x.Rows / 512) + 1;
        Workers.For(items, 10.0 * parts * x.Rows * x.Columns, (x, sums, parts, items), static (job, item) =>
        {
            (int first, int end) = Share(job.x.Rows, job.items, item);
            job.sums.RowRange(first, end - first).CopyTo(job.x.RowRange(first, end - first));
            for (int part = 1; part < job.parts; part++)
            {
                job.x.RowRange(first, end - first).Add(job.sums.RowRange((part * job.x.Rows) + first, end - first));
            }
        });
    }

    private static double Flops(SparseRows a, in MatrixView y) => (a.Count + a.Rows) * (100 + (10.0 * y.Columns));

    private static (int First, int End) Share(int count, int parts, int part) =>
        ((int)((long)count * part / parts), (int)((long)count * (part + 1) / parts));

    [MethodImpl(Simd.Hot)]
    private static void Wrap(in MatrixView x, in MatrixView wrapped)
    {
        const int Ahead = 256;
        (int length, int total, int width) = (x.Columns, wrapped.Columns, Vector<double>.Count);
        fixed (
            double* source = x.Data,
                target = wrapped.Data
        )
        {
            double* from = source + x.Offset;
            double* to = target + wrapped.Offset;
            for (int row = 0; row < x.Rows; row++, from += x.RowStride, to += wrapped.RowStride)
            {
                Prefetch(from + Ahead, length);
                for (int start = 0; start < total; start += length)
                {
                    (int at, int count) = (0, Math.Min(length, total - start));
                    for (; at <= count - width; at += width)
                    {
                        Vector.Load(from + at).Store(to + start + at);
                    }

                    for (; at < count; at++)
                    {
                        to[start + at] = from[at];
                    }
                }
            }
        }
    }

    // The vector that a rotation brings to a place in the row. The place is negative where it comes round from the row's end.
    [MethodImpl(Simd.Inline)]
    private static TV Rotated<TV>(double* row, nint place, nint length)
        where TV : unmanaged, ISimd<TV, double> => TV.Load(row + place + (length & (place >> 63)));

    [MethodImpl(Simd.Hot)]
    private static void Gather<TV>(SparseRows a, in MatrixView wrapped, in MatrixView y, int first, int end)
        where TV : unmanaged, ISimd<TV, double>
    {
        nint length = y.Columns,
            step = length / a.Depth,
            stride = wrapped.RowStride;
        fixed (SparseEntry* entries = a.Entries)
        fixed (
            double* xData = wrapped.Data,
                yData = y.Data
        )
        {
            double* x = xData + wrapped.Offset;
            SparseEntry* last = entries + a.Count - Lookahead;
            for (int row = first; row < end; row++)
            {
                SparseEntry* begin = entries + a.Starts[row],
                    stop = entries + a.Starts[row + 1];
                for (SparseEntry* entry = begin; entry < stop && entry < last; entry++)
                {
                    Prefetch(x + (entry[Lookahead].Column * stride), length + 8);
                }

                double* target = yData + y.IndexOf(row, 0);
                nint at = 0;
                for (; at + (4 * TV.Count) <= length; at += 4 * TV.Count)
                {
                    (TV p, TV q, TV r, TV s) = (default, default, default, default);
                    for (SparseEntry* entry = begin; entry < stop; entry++)
                    {
                        double* source = x + (entry->Column * stride);
                        (TV value, nint place) = (TV.Broadcast(entry->Value), at - (entry->Shift * step));
                        p = p.Plus(value, Rotated<TV>(source, place, length));
                        q = q.Plus(value, Rotated<TV>(source, place + TV.Count, length));
                        r = r.Plus(value, Rotated<TV>(source, place + (2 * TV.Count), length));
                        s = s.Plus(value, Rotated<TV>(source, place + (3 * TV.Count), length));
                    }

                    p.Store(target + at);
                    q.Store(target + at + TV.Count);
                    r.Store(target + at + (2 * TV.Count));
                    s.Store(target + at + (3 * TV.Count));
                }

                for (; at < length; at += TV.Count)
                {
                    TV sum = default;
                    for (SparseEntry* entry = begin; entry < stop; entry++)
                    {
                        TV source = Rotated<TV>(x + (entry->Column * stride), at - (entry->Shift * step), length);
                        sum = sum.Plus(TV.Broadcast(entry->Value), source);
                    }

                    sum.Store(target + at, (int)(length - at));
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Scatter<TV>(SparseRows a, in MatrixView y, in MatrixView sums, int first, int end)
        where TV : unmanaged, ISimd<TV, double>
    {
        using Arena arena = Arena.Borrow();
        const int Batch = 16;
        nint length = y.Columns,
            step = length / a.Depth,
            stride = sums.RowStride;
        MatrixView doubled = arena.Matrix(2 * y.Columns, Batch, complex: false).Transposed;
        fixed (SparseEntry* entries = a.Entries)
        fixed (
            double* sumData = sums.Data,
                rowData = doubled.Data
        )
        {
            double* x = sumData + sums.Offset;
            SparseEntry* last = entries + a.Count - Lookahead;
            for (int row = first; row < end; row++)
            {
                // Rows are doubled a batch ahead of their use, since a load that straddles two fresh stores stalls.
                if ((row - first) % Batch == 0)
                {
                    Wrap(y.RowRange(row, Math.Min(Batch, end - row)), doubled.RowRange(0, Math.Min(Batch, end - row)));
                }

                double* source = rowData + doubled.IndexOf((row - first) % Batch, 0);
                for (SparseEntry* entry = entries + a.Starts[row], stop = entries + a.Starts[row + 1]; entry < stop; entry++)
                {
                    if (entry < last)
                    {
                        Prefetch(x + (entry[Lookahead].Column * stride), length);
                    }

                    double* from = source + (entry->Shift * step),
                        to = x + (entry->Column * stride);
                    TV value = TV.Broadcast(entry->Value);
                    for (nint at = 0; at < length; at += TV.Count)
                    {
                        TV.Load(to + at).Plus(value, TV.Load(from + at)).Store(to + at);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Prefetch(double* start, nint length)
    {
        for (nint at = 0; Sse.IsSupported && at < length && at < 64; at += 8)
        {
            Sse.Prefetch0(start + at);
        }
    }
}
