using System.Runtime.CompilerServices;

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

    // The leading axes are shared out in strips this wide. Narrower ones make more items for the threads, each with less to do.
    private const int StripWidth = 128;

    // A rough cost of one pass, which only decides how many threads it gets.
    private const double FlopsPerValue = 100;

    private const int BitsPerLane = 8 * sizeof(float);

    private readonly RealFft<float> layerFft;
    private readonly Fft<float> rowFft;
    private readonly Fft<float> lineFft;

    public GridFft(int layers, int rows, int width)
    {
        Layers = layers;
        Rows = rows;
        Width = width;
        layerFft = new RealFft<float>(layers);
        rowFft = new Fft<float>(rows);
        lineFft = new Fft<float>(width);

        int oddCacheLines = (width / WidthStep) | 1;
        LineStride = oddCacheLines * WidthStep;
        Lines = LayerFrequencies * rows;
        Lanes = Simd.BitsFor<float>(Lines) / BitsPerLane;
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

    public int Blocks => Ceiling.Divide(Lines, Lanes);

    public int BlockLength => 2 * Width * Lanes;

    public long PlaneLength => (Layers + 2L) * Rows * LineStride;

    public double Flops => FlopsPerValue * Layers * Rows * Width;

    private int LayerStride => Rows * LineStride;

    private int LayerFrequencies => (Layers / 2) + 1;

    private int Strips => Ceiling.Divide(Width, StripWidth);

    /// <summary>Where line [layer·Rows + row] of the grid starts in a plane.</summary>
    public int LineStart(int line) => LayerStride + (line * LineStride);

    /// <summary>Transforms along every axis but the last, or back. The way back is Rows times too large.</summary>
    public void RunLeadingAxes(FloatBuffer plane, bool inverse)
    {
        if (inverse)
        {
            RunAlongRows(plane, inverse);
            RunAlongLayers(plane, inverse);
        }
        else
        {
            RunAlongLayers(plane, inverse);
            RunAlongRows(plane, inverse);
        }
    }

    /// <summary>
    /// Finishes the transforms of one or two planes, filters each block, and starts the way back for as many planes as are
    /// wanted. The way back is Width times too large.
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

    private void RunAlongLayers(FloatBuffer plane, bool inverse) =>
        Workers.For(Rows * Strips, Flops, (fft: this, plane, inverse), static (job, item) =>
        {
            (int row, int strip) = Math.DivRem(item, job.fft.Strips);
            job.fft.RunStripAlongLayers(job.plane, row, strip * StripWidth, job.inverse);
        });

    private void RunAlongRows(FloatBuffer plane, bool inverse)
    {
        if (Rows == 1)
        {
            return;
        }

        Workers.For(LayerFrequencies * Strips, Flops, (fft: this, plane, inverse), static (job, item) =>
        {
            (int frequency, int strip) = Math.DivRem(item, job.fft.Strips);
            job.fft.RunStripAlongRows(job.plane, frequency, strip * StripWidth, job.inverse);
        });
    }

    // The real FFT packs X₀ into layer 1, and X_{n/2} into layer n. X₀ moves to layer 0, and each gets a zero imaginary layer
    // behind it. So frequency f lies in layers 2f and 2f + 1.
    private void RunStripAlongLayers(FloatBuffer plane, int row, int left, bool inverse)
    {
        int width = Math.Min(StripWidth, Width - left);
        fixed (float* data = plane.Span)
        {
            float* top = data + (row * LineStride) + left;
            float* grid = top + LayerStride;
            var spareLayer = new Span<float>(top, width);
            var firstLayer = new Span<float>(grid, width);
            if (inverse)
            {
                spareLayer.CopyTo(firstLayer);
            }

            layerFft.Run(grid, LayerStride, grid, LayerStride, width, inverse);
            if (!inverse)
            {
                var layerBehind = new Span<float>(grid + ((nint)Layers * LayerStride), width);
                firstLayer.CopyTo(spareLayer);
                firstLayer.Clear();
                layerBehind.Clear();
            }
        }
    }

    private void RunStripAlongRows(FloatBuffer plane, int frequency, int left, bool inverse)
    {
        int width = Math.Min(StripWidth, Width - left);
        fixed (float* data = plane.Span)
        {
            float* realLayer = data + (2 * (nint)frequency * LayerStride) + left;
            float* imaginaryLayer = realLayer + LayerStride;

            // With the parts swapped, the forward FFT inverts.
            float* re = inverse ? imaginaryLayer : realLayer;
            float* im = inverse ? realLayer : imaginaryLayer;
            switch (Simd.Bits)
            {
                case 512:
                    RunRows<Simd512<float>>(re, im, width);
                    break;
                case 256:
                    RunRows<Simd256<float>>(re, im, width);
                    break;
                default:
                    RunRows<Simd128<float>>(re, im, width);
                    break;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RunRows<TV>(float* re, float* im, int width)
        where TV : unmanaged, ISimd<TV, float>
    {
        using Arena arena = Arena.Borrow();
        fixed (float* buffers = arena.Floats(2L * rowFft.BufferLength * TV.Count).Span)
        {
            var data = (TV*)buffers;
            for (int left = 0; left < width; left += TV.Count)
            {
                int from = left;
                for (int row = 0; row < Rows; row++)
                {
                    data[2 * row] = TV.Load(re + from);
                    data[(2 * row) + 1] = TV.Load(im + from);
                    from += LineStride;
                }

                TV* result = rowFft.Run(data, data + rowFft.BufferLength);
                int to = left;
                for (int row = 0; row < Rows; row++)
                {
                    result[2 * row].Store(re + to);
                    result[(2 * row) + 1].Store(im + to);
                    to += LineStride;
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FilterBlock<TV>(int block, FloatBuffer one, FloatBuffer two, int inputs, int outputs, BlockFilter filter)
        where TV : unmanaged, ISimd<TV, float>
    {
        using Arena arena = Arena.Borrow();
        int length = lineFft.BufferLength;
        fixed (float* buffers = arena.Floats(3L * length * TV.Count).Span)
        fixed (float* blankLine = arena.Floats(Width).Span)
        fixed (float* oneData = one.Span)
        fixed (float* twoData = two.Span)
        {
            // It stands in for the lines that the last block lacks.
            new Span<float>(blankLine, Width).Clear();

            // Three buffers serve both transforms: each ends in one of the two it was given.
            var first = (TV*)buffers;
            TV* second = first + length;
            TV* spare = second + length;
            if (inputs > 0)
            {
                Move(block, oneData, (float*)first, blankLine, toLines: false);
                TransformLines(ref first, ref spare);
            }

            if (inputs > 1)
            {
                Move(block, twoData, (float*)second, blankLine, toLines: false);
                TransformLines(ref second, ref spare);
            }

            filter(block, new Span<float>(first, BlockLength), new Span<float>(second, BlockLength));
            if (outputs > 0)
            {
                TransformLines(ref first, ref spare);
                Move(block, oneData, (float*)first, blankLine, toLines: true);
            }

            if (outputs > 1)
            {
                TransformLines(ref second, ref spare);
                Move(block, twoData, (float*)second, blankLine, toLines: true);
            }
        }
    }

    // Afterwards data is the buffer with the result, and spare is the other.
    [MethodImpl(Simd.Inline)]
    private void TransformLines<TV>(ref TV* data, ref TV* spare)
        where TV : unmanaged, ISimd<TV, float>
    {
        TV* result = lineFft.Run(data, spare);
        if (result == spare)
        {
            spare = data;
            data = result;
        }
    }

    // Moves a block's lines from a plane into its lanes, or back.
    private void Move(int block, float* plane, float* lanes, float* blankLine, bool toLines)
    {
        float** lines = stackalloc float*[LaneTranspose.Size];
        for (int part = 0; part < 2; part++)
        {
            // A filter hands back imaginary then real parts, so that the forward FFT inverts. They are swapped again here.
            int partInBlock = toLines ? 1 - part : part;
            for (int lane = 0; lane < Lanes; lane += LaneTranspose.Size)
            {
                for (int i = 0; i < LaneTranspose.Size; i++)
                {
                    int line = (block * Lanes) + lane + i;
                    lines[i] = line < Lines ? plane + SpectrumLineStart(line, part) : blankLine;
                }

                float* firstLane = lanes + (partInBlock * Lanes) + lane;
                LaneTranspose.Exchange(lines, firstLane, 2 * Lanes, Width, toLines);
            }
        }
    }

    // Where the real (0) or imaginary (1) part of a line of the half spectrum starts in a plane.
    [MethodImpl(Simd.Inline)]
    private nint SpectrumLineStart(int line, int part)
    {
        (int frequency, int row) = Math.DivRem(line, Rows);
        nint layer = (2 * (nint)frequency) + part;
        return (layer * LayerStride) + (row * LineStride);
    }
}
