using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The power of fine gradients over that of coarse ones, in the direction where that is least. It is near 1 in a sharp scene,
/// and a blur lowers it everywhere. So a place that keeps far more than a PSF lets through was not blurred by that PSF.
/// </summary>
internal sealed class FineDetail
{
    public const int TileSide = 32;

    private const int Directions = 6;

    // The bands, in radians for each point. The finest shows a tile's own noise.
    private const double CoarseFrom = 0.35;
    private const double CoarseTo = 0.8;
    private const double FineFrom = 1.1;
    private const double FineTo = 2;
    private const double FinestFrom = 2.6;

    // The picture's noise is the fine power that this share of the tiles falls short of. A tile counts if its coarse power is
    // so many times that and its own noise, and a multiple of either is taken off its fine power.
    private const double QuietShare = 0.15;
    private const double CoarseOverNoise = 10;
    private const double CoarseOverOwnNoise = 3;
    private const double NoiseAllowance = 3;
    private const double OwnNoiseAllowance = 0.5;

    // A direction without edges is given this share of the mean coarse power.
    private const double LeastCoarseShare = 0.3;

    // This share of the tiles is softer than the soft places.
    private const double SoftShare = 0.2;

    // A few tiles may hold a flaw or a stamp: two, and one in so many.
    private const int StrayTiles = 2;
    private const int TilesPerStray = 1000;

    private readonly PlaneFourier fourier = new(TileSide, TileSide);
    private readonly float[] tile;
    private readonly float[] window;
    private readonly HalfSpectrum spectrum;
    private readonly int[][] coarse;
    private readonly int[][] fine;
    private readonly int[] finest;

    public FineDetail()
    {
        tile = fourier.NewPicture();
        spectrum = fourier.NewSpectrum();
        double[] hann = [.. Enumerable.Range(1, TileSide).Select(i => Math.Pow(double.SinPi(i / (TileSide + 1.0)), 2))];
        window = [.. hann.SelectMany(down => hann.Select(across => (float)(down * across)))];
        coarse = ByDirection(CoarseFrom, CoarseTo);
        fine = ByDirection(FineFrom, FineTo);
        finest = [.. ByDirection(FinestFrom, double.PositiveInfinity).SelectMany(places => places)];
    }

    /// <summary>The ratio in a picture's sharpest places and in its soft ones, or 0 if none stands out from the noise.</summary>
    public (double Sharpest, double Soft) Of(GreyPicture picture)
    {
        List<Powers> tiles = [];
        for (int top = 0; top + TileSide <= picture.Height; top += TileSide / 2)
        {
            Cancellation.Check();
            for (int left = 0; left + TileSide <= picture.Width; left += TileSide / 2)
            {
                if (TryCut(picture, top, left))
                {
                    fourier.Forward(tile, spectrum);
                    tiles.Add(PowersOfTile());
                }
            }
        }

        double noise = tiles.Select(powers => powers.Fine.Min()).Order().ElementAtOrDefault((int)(QuietShare * tiles.Count));
        tiles.RemoveAll(each => each.Coarse.Average() <= Math.Max(CoarseOverNoise * noise, CoarseOverOwnNoise * each.Noise));
        double Least(Powers powers) => powers.Ratio(Math.Max(NoiseAllowance * noise, OwnNoiseAllowance * powers.Noise));

        double sharpest = tiles.Select(Least).OrderDescending().ElementAtOrDefault(StrayTiles + (tiles.Count / TilesPerStray));
        double soft = tiles.Select(powers => powers.Ratio(noise: 0)).Order().ElementAtOrDefault((int)(SoftShare * tiles.Count));
        return (sharpest, soft);
    }

    /// <summary>The ratio that a PSF leaves of a scene whose gradients are white.</summary>
    public double LeftBy(BlurKernel kernel)
    {
        kernel.Transform(fourier, tile, spectrum);
        double[] Means(int[][] bands) => [.. bands.Select(places => places.Average(at => (double)spectrum.Power(at)))];
        return new Powers(Means(coarse), Means(fine), Noise: 0).Ratio(noise: 0);
    }

    private int[][] ByDirection(double least, double most)
    {
        IEnumerable<IGrouping<int, int>> groups =
            from wave in fourier.Frequencies()
            let radius = double.Hypot(wave.Down, wave.Across)
            where radius > least && radius < most
            group wave.At by (int)Math.Round(Directions * double.Atan2Pi(wave.Down, wave.Across)) % Directions;
        return [.. groups.OrderBy(direction => direction.Key).Select(direction => direction.ToArray())];
    }

    // The tile less its mean, under the window. False if it holds a gap or is flat.
    [MethodImpl(Simd.Hot)]
    private bool TryCut(GreyPicture picture, int top, int left)
    {
        for (int row = 0; row < TileSide; row++)
        {
            Array.Copy(picture.Values, ((top + row) * picture.Width) + left, tile, row * TileSide, TileSide);
        }

        float sum = 0;
        float weight = 0;
        float first = tile[0];
        for (int at = 0; at < tile.Length; at++)
        {
            sum += window[at] * (tile[at] - first);
            weight += window[at];
        }

        float mean = first + (sum / weight);
        for (int at = 0; at < tile.Length; at++)
        {
            tile[at] = (tile[at] - mean) * window[at];
        }

        return Math.Abs(sum) > 0;
    }

    private Powers PowersOfTile()
    {
        double noise = MeanPower(finest, ofGradient: false) * Math.Pow(2 * Math.Sin((FineFrom + FineTo) / 4), 2);
        double[] Means(int[][] bands) => Array.ConvertAll(bands, places => MeanPower(places, ofGradient: true));
        return new Powers(Means(coarse), Means(fine), noise);
    }

    [MethodImpl(Simd.Hot)]
    private double MeanPower(int[] places, bool ofGradient)
    {
        double sum = 0;
        foreach (int at in places)
        {
            sum += spectrum.Power(at) * (ofGradient ? fourier.Roughness[at] : 1);
        }

        return sum / places.Length;
    }

    /// <summary>Of the gradient, by direction. The noise is what the finest band would put in the fine one.</summary>
    private sealed record Powers(double[] Coarse, double[] Fine, double Noise)
    {
        public double Ratio(double noise)
        {
            double least = LeastCoarseShare * Coarse.Average();
            return Fine.Zip(Coarse, (fine, coarse) => (fine - noise) / (coarse + least)).Min();
        }
    }
}
