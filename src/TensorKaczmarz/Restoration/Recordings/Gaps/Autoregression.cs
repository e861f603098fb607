using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Autoregressions of one recording that reach ever further, from 0 rows on. A row is predicted by the longest for which it
/// has enough past, so the first rows need no padding. A cell is named by its place, row · channels + channel.
/// </summary>
internal sealed record Autoregression(Whitener[] Orders)
{
    public Whitener Longest => Orders[^1];

    public int Reach => Longest.Reach;

    public int Channels => Longest.Channels;

    public Autoregression UpTo(int reach) => new([.. Orders.Where(order => order.Reach <= reach)]);

    /// <summary>e = W·x + bias</summary>
    public Excerpt Innovations(Excerpt x)
    {
        var innovations = new Excerpt(x.Rows, x.Channels);
        for (int order = 0; order < Orders.Length; order++)
        {
            Orders[order].Apply(x, Orders[order].Reach, EndOf(order, x.Rows), innovations);
        }

        return innovations;
    }

    /// <summary>(Wᵀ·e) at a cell: the slope of ‖e‖²/2 along it.</summary>
    [MethodImpl(Simd.Hot)]
    public double Slope(Excerpt innovations, int cell)
    {
        int channels = Channels;
        (int row, int channel) = Math.DivRem(cell, channels);
        double sum = 0;
        for (int order = row >= Reach ? Orders.Length - 1 : 0; order < Orders.Length; order++)
        {
            Whitener filter = Orders[order];
            int first = Math.Max(row, filter.Reach);
            int count = (Math.Min(EndOf(order, innovations.Rows), row + filter.Reach + 1) - first) * channels;
            if (count > 0)
            {
                Span<double> response = filter.Responses.Row(channel).Slice((first - row) * channels, count);
                sum += Entrywise.Dot(response, innovations.All.Slice(first * channels, count));
            }
        }

        return sum;
    }

    /// <summary>Q between a cell and each of some that do not follow it, in a stretch of so many rows.</summary>
    [MethodImpl(Simd.Hot)]
    public void Couple(int cell, ReadOnlySpan<int> earlier, int rows, Span<double> couplings)
    {
        (int row, int channel) = Math.DivRem(cell, Channels);
        Span<double> band = Longest.Precision.Row(channel);
        int bandStart = (row - Reach) * Channels;
        int interiorEnd = row >= Reach ? (rows - Reach) * Channels : 0;
        for (int at = 0; at < earlier.Length; at++)
        {
            int other = earlier[at];
            couplings[at] = other < interiorEnd && other >= bandStart ? band[other - bandStart] : SumOverRows(cell, other, rows);
        }
    }

    /// <summary>Q between any two cells.</summary>
    public double Coupling(int one, int other, int rows)
    {
        double coupling = 0;
        Couple(Math.Max(one, other), [Math.Min(one, other)], rows, new Span<double>(ref coupling));
        return coupling;
    }

    // Near either end, Q is not the same from row to row.
    [MethodImpl(Simd.Hot)]
    private double SumOverRows(int cell, int earlier, int rows)
    {
        int channels = Channels;
        (int row, int channel) = Math.DivRem(cell, channels);
        (int earlierRow, int earlierChannel) = Math.DivRem(earlier, channels);
        double sum = 0;
        for (int order = 0; order < Orders.Length; order++)
        {
            Whitener filter = Orders[order];
            int first = Math.Max(row, filter.Reach);
            int count = (Math.Min(EndOf(order, rows), earlierRow + filter.Reach + 1) - first) * channels;
            if (count > 0)
            {
                Excerpt responses = filter.Responses;
                sum += Entrywise.Dot(
                    responses.Row(channel).Slice((first - row) * channels, count),
                    responses.Row(earlierChannel).Slice((first - earlierRow) * channels, count)
                );
            }
        }

        return sum;
    }

    private int EndOf(int order, int rows) => order + 1 < Orders.Length ? Math.Min(rows, Orders[order + 1].Reach) : rows;
}
