using Microsoft.ML.Data;
using TensorKaczmarz.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>A blur that is the same everywhere, and noise.</summary>
internal sealed class BlurDegradation(Psf psf, GridShape? givenShape, RestoreOptions options, Bounds? clamp) : IDegradation
{
    private readonly Psf psf = psf ?? throw new ArgumentNullException(nameof(psf));

    public bool TakesRecordings => true;

    public CancellationToken CancellationToken => options.CancellationToken;

    public static IRestorer Read(PayloadReader reader, int columns) => BlurRestorer.Read(reader, columns);

    public IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations)
    {
        int width = observations[0].Length / columns;
        GridShape? shape = CellShape(type, width);
        if (shape is not null && shape.Size != width)
        {
            throw new ArgumentException($"Each row has {width} values, but the shape {shape} takes {shape.Size}.");
        }

        bool pixels = clamp is null && shape?.Lengths.Count == 2 && observations.All(AreBytes);
        GridShape whole = BlurRestorer.WithColumnsAsChannels(shape ?? new GridShape([width]), columns);
        RestoreOptions settled = Settle(whole, observations, noiseFloor: pixels ? Rounding.Noise : 0);
        Bounds? limits = pixels ? new Bounds(byte.MinValue, byte.MaxValue) : clamp;
        return new BlurRestorer(psf, shape, columns, settled, limits, round: pixels);
    }

    private static bool AreBytes(double[] values) =>
        values.All(value => value is >= byte.MinValue and <= byte.MaxValue && double.IsInteger(value));

    private static double? Median(List<double> values) => values.Count == 0 ? null : values.Order().ElementAt(values.Count / 2);

    // Null for a scalar column, which is a recording of any length.
    private GridShape? CellShape(DataViewType type, int width)
    {
        if (type is not VectorDataViewType vector)
        {
            return null;
        }

        int[] dimensions = vector.IsKnownSize ? [.. vector.Dimensions] : [width];
        return givenShape ?? GridShape.Of(AxisGuess.ForColumn(dimensions), dimensions);
    }

    // The noise and the strength of the typical observation, where they are not given.
    private RestoreOptions Settle(GridShape shape, IReadOnlyList<double[]> observations, double noiseFloor)
    {
        var deblurrer = new Deblurrer(psf, shape, PriorCatalog.For(options.Prior));
        List<double> noises = [];
        List<double> strengths = [];
        foreach (double[] values in observations)
        {
            GridView data = GridView.PartsOf(shape.Name(values, noiseFloor)).Single();
            if (deblurrer.Estimate(data, options) is (double noise, double strength))
            {
                noises.Add(noise);
                strengths.Add(strength);
            }
        }

        return options with
        {
            Noise = options.Noise ?? Median(noises),
            Strength = options.Strength ?? Median(strengths),

            // These belong to the fit, which the model outlives.
            CancellationToken = default,
            OnProgress = null,
        };
    }
}
