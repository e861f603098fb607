using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The covariance of the steps from row to row, over the rows that have no gap. Nothing in it was filled in, so a channel that is
/// a combination of others is exactly that here.
/// </summary>
internal sealed class StepCovariance(int channels)
{
    private readonly bool[] seen = new bool[channels];
    private readonly Excerpt products = new(channels, channels);
    private long total;

    public StepSums ToSums() => new(total, products.Copy());

    public void Add(Excerpt rows)
    {
        NoticeNewChannels(rows);
        var steps = new Excerpt(rows.Rows, channels);
        int count = 0;
        for (int row = 1; row < rows.Rows; row++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                steps[count, channel] = seen[channel] ? rows[row, channel] - rows[row - 1, channel] : 0;
            }

            count += steps.Row(count).Contains(double.NaN) ? 0 : 1;
        }

        MatrixView whole = steps.Matrix.ColumnRange(0, count);
        Gemm.Add(whole, whole.Transposed, products.Matrix);
        total += count;
    }

    // A dead channel must not make every row incomplete. If it comes to life, the rows before were so after all.
    private void NoticeNewChannels(Excerpt rows)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            if (!seen[channel] && rows.Channel(channel).Any(double.IsFinite))
            {
                seen[channel] = true;
                products.All.Clear();
                total = 0;
            }
        }
    }
}
