using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>A mask over a stream, whose length is known only at its end.</summary>
internal sealed class RowMask
{
    private readonly NamedArray mask;
    private readonly int channels;
    private readonly int width;
    private readonly int rows;

    /// <exception cref="ArgumentException">The mask has neither one entry for each row, nor one for each cell.</exception>
    public RowMask(NamedArray mask, int channels)
    {
        this.mask = mask;
        this.channels = channels;
        int[] longer = [.. mask.Lengths.Where(length => length > 1)];
        width = longer.Length == 2 ? longer[1] : 1;
        rows = mask.Samples.Count / width;
        if (longer.Length > 2 || (width > 1 && width != channels))
        {
            throw Misfit($"{channels} channels");
        }
    }

    public string Note =>
        GapMask.Describe((double)Enumerable.Range(0, rows * width).Count(at => mask.Samples[at] != 0) / (rows * width));

    /// <summary>The same rows with NaN wherever the mask marks them.</summary>
    public NextRow Over(NextRow source)
    {
        int row = 0;
        return values =>
        {
            bool more = source(values);
            if (more != (row < rows))
            {
                throw Misfit(more ? "more rows" : $"{row} rows");
            }

            for (int channel = 0; more && channel < channels; channel++)
            {
                values[channel] = mask.Samples[(row * width) + (channel % width)] == 0 ? values[channel] : double.NaN;
            }

            row += more ? 1 : 0;
            return more;
        };
    }

    private ArgumentException Misfit(string found) =>
        new(
            $"The mask is {string.Join('×', mask.Lengths)}, and the data has {found}. "
                + "A recording's mask has an entry for each row, or for each row and channel."
        );
}
