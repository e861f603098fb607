using MathNet.Numerics.Distributions;
using Microsoft.Data.Analysis;

namespace Denoise;

/// <summary>A made-up ECG in millivolts at 250 Hz: one beating dipole seen from six leads, with white noise and mains hum.</summary>
internal static class Heartbeats
{
    private const int Leads = 6;
    private const double Rate = 250;

    // The P, Q, R, S and T waves: where in the beat each lies, its width, its height, and the direction it points in.
    private static readonly (double Phase, double Width, double Height, double Angle)[] Waves =
    [
        (0.2, 0.03, 0.15, 0.8),
        (0.37, 0.012, -0.2, 0.1),
        (0.4, 0.014, 1.3, 1.0),
        (0.435, 0.014, -0.4, 2.0),
        (0.7, 0.055, 0.35, 0.6),
    ];

    public static DataFrame Record(int rows, int seed)
    {
        var random = new Random(seed);
        var frame = new DataFrame();
        double[] phases =
        [
            .. Enumerable.Range(0, rows).Select(row => ((1.2 * row / Rate) + (0.2 * Math.Sin(seed + (row / Rate)))) % 1),
        ];
        for (int lead = 0; lead < Leads; lead++)
        {
            double angle = lead * Math.PI / Leads,
                offset = 0.1 * lead,
                hum = 0.1 + (0.04 * lead);
            double[] clean =
            [
                .. phases.Select(phase =>
                    offset
                    + Waves.Sum(wave =>
                        wave.Height * Math.Cos(wave.Angle - angle) * Math.Exp(-Math.Pow((phase - wave.Phase) / wave.Width, 2) / 2)
                    )
                ),
            ];
            frame.Columns.Add(new DoubleDataFrameColumn($"Lead{lead + 1}", clean));
            frame.Columns.Add(
                new DoubleDataFrameColumn(
                    $"Lead{lead + 1}_noisy",
                    clean.Select(
                        (value, row) =>
                            value
                            + Normal.Sample(random, 0, 0.1)
                            + (hum * Math.Sin((2 * Math.PI * 50 * row / Rate) + angle + seed))
                    )
                )
            );
        }

        return frame;
    }
}
