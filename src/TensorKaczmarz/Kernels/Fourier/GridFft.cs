using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Single-precision FFTs over a real grid of Layers × Rows × Width. The first axis takes a real FFT and the second a complex one,
/// both in place with vectors across the last. Along the last axis a few lines at a time are transposed into a block,
/// where the caller filters them before they go back. So a filter costs no pass of its own over memory.
/// </summary>
/// <remarks>A plane holds the grid after one spare layer, and has another behind it: the half spectrum needs that room.</remarks>
internal sealed unsafe class GridFft
{
    /// <summary>The width is a multiple of this, so that lines hold whole vectors.</summary>
    public const int WidthStep = 16;

    private const int StripWidth = 128;

    private readonly RealFft<float> first;
    private readonly Fft<float> second,
        last;

    public GridFft(int layers, int rows, int width)
    {
        (Layers, Rows, Width, first, second, last) = (layers, rows, width, new(layers), new(rows), new(width));
        (Lines, LineStride) = (((layers / 2) + 1) * rows, (width / WidthStep | 1) * WidthStep);
        Lanes = Simd.BitsFor<float>(Lines) / 32;
    }

    /// <summary>The frequencies of one block, as [position, real then imaginary, lane].</summary>
    public delegate void BlockFilter(int block, Span<float> first, Span<float> second);

    public int Layers { get; }

    public int Rows { get; }

    public int Width { get; }

    /// <summary>The distance between lines: an odd number of cache lines.</summary>
    public int LineStride { get; }

    /// <summary>The lines of the half spectrum, [layer frequency, row frequency].</summary>
    public int Lines { get; }

    /// <summary>The lines in a block.</summary>
    public int Lanes { get; }

    public int Blocks => (Lines + Lanes - 1) / Lanes;

    public int BlockLength => 2 * Width * Lanes;

    public long PlaneLength => (Layers + 2L) * Rows * LineStride;

    public double Flops => 100.0 * Layers * Rows * Width;

    private int LayerStride => Rows * LineStride;

    /// <summary>Where line [layer·Rows + row] of the grid starts in a plane.</summary>
    public int LineStart(int line) => LayerStride + (line * LineStride);

    /// <summary>Transforms along every axis but the last, or back. The way back is Rows times too large.</summary>
    public void RunLeadingAxes(FloatBuffer plane, bool inverse)
    {
        int strips = (Width + StripWidth - 1) / StripWidth;
        for (int pass = 0; pass < 2; pass++)
        {
            bool alongLayers = (pass == 0) != inverse;
            int count =
                alongLayers ? Rows * strips
                : Rows == 1 ? 0
                : ((Layers / 2) + 1) * strips;
            Workers.For(count, Flops, (fft: this, plane, inverse, strips, alongLayers), static (job, item) =>
                job.fft.RunStrip(job.plane, item / job.strips, item % job.strips * StripWidth, job.alongLayers, job.inverse)
            );
        }
    }

    /// <summary>
    /// Finishes the transforms of one or two planes, filters each block, and starts the way back for as many planes as are wanted.
    /// The way back is Width times too large.
    /// </summary>
    public void Filter(FloatBuffer one, FloatBuffer two, int inputs, int outputs, BlockFilter filter) =>
        Workers.For(Blocks, Flops, (fft: this, one, two, inputs, outputs, filter), static (job, block) =>
        {
            switch (job.fft.Lanes)
            {
                case 16:
                    job.fft.FilterBlock<Simd512<float>>(block, job.one, job.two, job.inputs, job.outputs, job.filter);
                    break;
                case 8:
                    job.fft.FilterBlock<Simd256<float>>(block, job.one, job.two, job.inputs, job.outputs, job.filter);
                    break;
                default:
                    job.fft.FilterBlock<Simd128<float>>(block, job.one, job.two, job.inputs, job.outputs, job.filter);
                    break;
            }
        });

    // Four runs of `length` values, between separate lines and the interleaved lanes of a block.
    [MethodImpl(Simd.Hot)]
    private static void Exchange(float** lines, float* lanes, nint step, int length, bool toLines)
    {
        float* l0 = lines[0],
            l1 = lines[1],
            l2 = lines[2],
            l3 = lines[3];
        for (int k = 0; k < length; k += 4, lanes += 4 * step)
        {
            if (!Sse.IsSupported)
            {
                for (int i = 0; i < 16; i++)
                {
                    float* inLine = lines[i / 4] + k + (i % 4),
                        inLanes = lanes + (i % 4 * step) + (i / 4);
                    *(toLines ? inLine : inLanes) = *(toLines ? inLanes : inLine);
                }
            }
            else if (toLines)
            {
                Transpose(lanes, lanes + step, lanes + (2 * step), lanes + (3 * step), l0 + k, l1 + k, l2 + k, l3 + k);
            }
            else
            {
                Transpose(l0 + k, l1 + k, l2 + k, l3 + k, lanes, lanes + step, lanes + (2 * step), lanes + (3 * step));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Transpose(float* a, float* b, float* c, float* d, float* p, float* q, float* r, float* s)
    {
        Vector128<float> va = Vector128.Load(a),
            vb = Vector128.Load(b),
            vc = Vector128.Load(c),
            vd = Vector128.Load(d);
        Vector128<float> low1 = Sse.UnpackLow(va, vb),
            low2 = Sse.UnpackLow(vc, vd),
            high1 = Sse.UnpackHigh(va, vb),
            high2 = Sse.UnpackHigh(vc, vd);
        Sse.MoveLowToHigh(low1, low2).Store(p);
        Sse.MoveHighToLow(low2, low1).Store(q);
        Sse.MoveLowToHigh(high1, high2).Store(r);
        Sse.MoveHighToLow(high2, high1).Store(s);
    }

    private void RunStrip(FloatBuffer plane, int index, int left, bool alongLayers, bool inverse)
    {
        int width = Math.Min(StripWidth, Width - left);
        fixed (float* data = plane.Span)
        {
            if (alongLayers)
            {
                // The real FFT packs X₀ into layer 1, and X_{n/2} into layer n. Each gets a zero imaginary layer behind it.
                float* top = data + (index * LineStride) + left,
                    grid = top + LayerStride;
                Span<float> zeroth = new(top, width),
                    packed = new(grid, width);
                zeroth[..(inverse ? width : 0)].CopyTo(packed);
                first.Run(grid, LayerStride, grid, LayerStride, width, inverse);
                if (!inverse)
                {
                    packed.CopyTo(zeroth);
                    packed.Clear();
                    new Span<float>(grid + ((nint)Layers * LayerStride), width).Clear();
                }

                return;
            }

            float* re = data + (2 * (nint)index * LayerStride) + left,
                im = re + LayerStride;
            switch (Simd.Bits)
            {
                case 512:
                    RunRows<Simd512<float>>(inverse ? im : re, inverse ? re : im, width);
                    break;
                case 256:
                    RunRows<Simd256<float>>(inverse ? im : re, inverse ? re : im, width);
                    break;
                default:
                    RunRows<Simd128<float>>(inverse ? im : re, inverse ? re : im, width);
                    break;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RunRows<TV>(float* re, float* im, int width)
        where TV : unmanaged, ISimd<TV, float>
    {
        using Arena arena = Arena.Borrow();
        fixed (float* buffers = arena.Floats(2L * second.BufferLength * TV.Count).Span)
        {
            var data = (TV*)buffers;
            for (int left = 0; left < width; left += TV.Count)
            {
                for (int row = 0, at = left; row < Rows; row++, at += LineStride)
                {
                    (data[2 * row], data[(2 * row) + 1]) = (TV.Load(re + at), TV.Load(im + at));
                }

                TV* result = second.Run(data, data + second.BufferLength);
                for (int row = 0, at = left; row < Rows; row++, at += LineStride)
                {
                    result[2 * row].Store(re + at);
                    result[(2 * row) + 1].Store(im + at);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FilterBlock<TV>(int block, FloatBuffer one, FloatBuffer two, int inputs, int outputs, BlockFilter filter)
        where TV : unmanaged, ISimd<TV, float>
    {
        using Arena arena = Arena.Borrow();
        int length = last.BufferLength;
        fixed (
            float* buffers = arena.Floats(3L * length * TV.Count).Span,
                unused = arena.Floats(Width).Span,
                oneData = one.Span,
                twoData = two.Span
        )
        {
            // Three buffers serve both transforms: each ends in one of the two it was given.
            new Span<float>(unused, Width).Clear();
            TV* p = (TV*)buffers,
                q = p + length,
                spare = q + length;
            for (int plane = 0; plane < inputs; plane++)
            {
                ref TV* data = ref plane == 0 ? ref p : ref q;
                Move(block, plane == 0 ? oneData : twoData, (float*)data, unused, toLines: false);
                TV* result = last.Run(data, spare);
                spare = result == spare ? data : spare;
                data = result;
            }

            filter(block, new Span<float>(p, BlockLength), new Span<float>(q, BlockLength));
            for (int plane = 0; plane < outputs; plane++)
            {
                Move(block, plane == 0 ? oneData : twoData, (float*)last.Run(plane == 0 ? p : q, spare), unused, toLines: true);
            }
        }
    }

    // A filter hands back imaginary then real parts, so that the forward FFT inverts. They are swapped again on the way out.
    private void Move(int block, float* plane, float* lanes, float* unused, bool toLines)
    {
        float** lines = stackalloc float*[4];
        for (int part = 0; part < 2; part++)
        {
            for (int lane = 0; lane < Lanes; lane += 4)
            {
                for (int i = 0, line = (block * Lanes) + lane; i < 4; i++, line++)
                {
                    lines[i] =
                        line < Lines
                            ? plane + (((2 * (nint)(line / Rows)) + part) * LayerStride) + (line % Rows * LineStride)
                            : unused;
                }

                Exchange(lines, lanes + ((toLines ? 1 - part : part) * Lanes) + lane, 2 * Lanes, Width, toLines);
            }
        }
    }
}
