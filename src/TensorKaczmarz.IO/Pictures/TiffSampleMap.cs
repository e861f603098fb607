using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>
/// Moves stored samples to and from their places in a TIFF's array, and in the alpha that is kept beside it.
/// It puts the pages in the order of their axes, turns them upright, and scales white to 1.
/// </summary>
internal sealed class TiffSampleMap
{
    private readonly TiffPage first;
    private readonly int[] alphaSamples;

    // For each sample of a pixel, which channel or which alpha it is.
    private readonly int[] ranks;

    // For each page of the file, its place among the array's pages.
    private readonly int[] slots;

    public TiffSampleMap(TiffStack stack)
    {
        first = stack.Pages[0];
        Orientation = new TiffOrientation(first);
        alphaSamples = first.AlphaSamples();
        int channels = 0;
        int alphas = 0;
        ranks = [.. Enumerable.Range(0, first.Samples).Select(sample => IsAlpha(sample) ? alphas++ : channels++)];

        slots = [.. Enumerable.Range(0, stack.Pages.Length)];
        for (int slot = 0; slot < stack.Layout.PageOrder?.Length; slot++)
        {
            slots[stack.Layout.PageOrder[slot]] = slot;
        }

        var shape = new GridShape([Orientation.Height, Orientation.Width], channels, interleaved: true);
        Traits = new PictureTraits(shape, slots.Length, first.Type, first.Colors, alphas, first.IsPlanar && channels > 1);
        Alpha = Allocate(alphas);
    }

    public PictureTraits Traits { get; }

    public TiffOrientation Orientation { get; }

    /// <summary>As [page, row, column, alpha].</summary>
    public Samples Alpha { get; }

    public Samples Read(TiffStack stack, TiffBlocks[] blocks)
    {
        Samples values = Allocate(Traits.Shape.Channels);
        var line = new double[first.Width];
        for (int index = 0; index < stack.Pages.Length; index++)
        {
            TiffPage page = stack.Pages[index];
            int count = page.Samples / page.Planes;
            void Store(int plane, int row, int left, Span<double> run)
            {
                Span<double> part = line.AsSpan(0, run.Length / count);
                for (int k = 0; k < count; k++)
                {
                    int sample = plane + k;
                    ToValues(run[k..], count, Inverts(sample), part);
                    (int start, int step) = Locate(index, sample, Orientation.Pixel(row, left));
                    (IsAlpha(sample) ? Alpha : values).Write(start, step * Orientation.ColumnStep, part);
                }
            }

            new TiffRowReader(page, blocks[index], Store).Read();
        }

        return values;
    }

    /// <summary>The stored numbers of an upright row: of all its samples in turn, or of one plane.</summary>
    /// <param name="values">The array's.</param>
    /// <param name="page">Counted in the file's order.</param>
    /// <param name="firstSample">Its plane.</param>
    /// <param name="row">From the top, as it is displayed.</param>
    /// <param name="asStored">Whether white stays zero in a file that has it so.</param>
    /// <param name="run">Takes the numbers.</param>
    [MethodImpl(Simd.Hot)]
    public void Fetch(Samples values, int page, int firstSample, int row, bool asStored, Span<double> run)
    {
        int count = run.Length / Traits.Width;
        double white = Traits.White;
        for (int k = 0; k < count; k++)
        {
            int sample = firstSample + k;
            Samples source = IsAlpha(sample) ? Alpha : values;
            bool inverts = asStored && Inverts(sample);
            (int at, int step) = Locate(page, sample, row * Traits.Width);
            for (int i = k; i < run.Length; i += count, at += step)
            {
                double level = source[at] * white;
                run[i] = inverts ? white - level : level;
            }
        }
    }

    private bool IsAlpha(int sample) => Array.BinarySearch(alphaSamples, sample) >= 0;

    private bool Inverts(int sample) => sample == 0 && first.Photometric == Photometric.WhiteIsZero && first.Type.Kind == 'u';

    /// <summary>Where a sample of a pixel lies, and how far on that of the next pixel does.</summary>
    private (int Start, int Step) Locate(int page, int sample, int pixel)
    {
        int count = IsAlpha(sample) ? Traits.Alphas : Traits.Shape.Channels;
        int pageStart = slots[page] * Traits.Shape.Points * count;
        if (Traits.IsPlanar && !IsAlpha(sample))
        {
            return (pageStart + (ranks[sample] * Traits.Shape.Points) + pixel, 1);
        }

        return (pageStart + (pixel * count) + ranks[sample], count);
    }

    [MethodImpl(Simd.Hot)]
    private void ToValues(ReadOnlySpan<double> stored, int stride, bool inverts, Span<double> values)
    {
        double white = Traits.White;
        for (int i = 0; i < values.Length; i++)
        {
            double level = stored[i * stride];
            values[i] = (inverts ? white - level : level) / white;
        }
    }

    // Single precision is used wherever it holds every stored number.
    private Samples Allocate(int samplesPerPixel)
    {
        int count = Traits.Pages * Traits.Shape.Points * samplesPerPixel;
        if (first.Type is { Size: 8 } or { Kind: not 'f', Size: 4 })
        {
            return new Samples<double>(Limits.Allocate(count));
        }

        MemoryGuard.Require(count / 2.0, "The picture");
        return new Samples<float>(HugePages.Advised(GC.AllocateUninitializedArray<float>(count)));
    }
}
