using Microsoft.ML.Data;
using TensorKaczmarz.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>A blur that is the same everywhere, and noise.</summary>
internal sealed class BlurDegradation(Psf psf, GridShape? givenShape, RestoreOptions options, Bounds? clamp) : IDegradation
{
    private readonly Psf psf = psf ?? throw new ArgumentNullException(nameof(psf));

    public bool TakesRecordings => true;

    public bool TakesGaps => !options.Plain;

    public CancellationToken CancellationToken => options.CancellationToken;

    // Each channel is constant, as in a black frame or one of a plain colour.
    public bool IsBlank(DataViewType type, int columns, double[] observation)
    {
        GridShape shape = WholeShape(type, columns, observation.Length);
        for (int channel = 0; channel < shape.Channels; channel++)
        {
            int first = channel * shape.ChannelStride;
            for (int point = 1; point < shape.Points; point++)
            {
                if (!observation[first + (point * shape.PointStride)].Equals(observation[first]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    public IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations)
    {
        int width = observations[0].Length / columns;
        GridShape? shape = CellShape(type, width);
        double[][] telling = [.. observations.Where(observation => !IsBlank(type, columns, observation))];
        bool pixels = clamp is null && shape?.Lengths.Count == 2 && telling.All(OutputLimits.AreBytes);
        GridShape whole = WholeShape(type, columns, observations[0].Length);
        GridView[] views = [.. observations.Select(observation => GridView.PartsOf(whole.Name(observation)).Single())];
        PsfEstimate? estimate = psf == Psf.Auto ? PsfEstimator.Estimate(views, options) : null;
        if (estimate is { Verdict: not BlurVerdict.Blurred })
        {
            var nothingToUndo = new RestoreOptions { Noise = 0, Strength = 0, Plain = options.Plain };
            return new BlurRestorer(Psf.None, shape, columns, nothingToUndo, new OutputLimits(clamp, forPixels: false))
            {
                Guesses = DescribeGuess(type, width),
                Estimate = estimate,
            };
        }

        var prepared = new PreparedPsf(estimate?.Psf ?? psf, views[0], options);
        RestoreOptions settled = Settle(prepared.Psf, whole, telling, noiseFloor: pixels ? Rounding.Noise : 0);
        OutputLimits limits = pixels ? OutputLimits.ForPixels() : new OutputLimits(clamp, forPixels: false);
        return new BlurRestorer(prepared.Psf, shape, columns, settled, limits)
        {
            Guesses = [.. DescribeGuess(type, width), .. prepared.Notes, .. prepared.Warnings],
            Estimate = estimate,
        };
    }

    private static int[] DimensionsOf(VectorDataViewType vector, int width) =>
        vector.IsKnownSize ? [.. vector.Dimensions] : [width];

    private static double? Median(double[] values) => values is [] ? null : values.Order().ElementAt(values.Length / 2);

    // Null for a scalar column, which is a recording of any length.
    private GridShape? CellShape(DataViewType type, int width)
    {
        if (type is not VectorDataViewType vector)
        {
            return null;
        }

        int[] dimensions = DimensionsOf(vector, width);
        GridShape shape = givenShape ?? GridShape.Of(AxisGuess.ForColumn(dimensions), dimensions);
        if (shape.Size != width)
        {
            throw new ArgumentException($"Each row has {width} values, but the shape {shape} takes {shape.Size}.");
        }

        return shape;
    }

    // The shape of an observation of so many values.
    private GridShape WholeShape(DataViewType type, int columns, int values)
    {
        int width = values / columns;
        return BlurRestorer.WithColumnsAsChannels(CellShape(type, width) ?? new GridShape([width]), columns);
    }

    private string[] DescribeGuess(DataViewType type, int width)
    {
        if (givenShape is not null || type is not VectorDataViewType vector)
        {
            return [];
        }

        int[] dimensions = DimensionsOf(vector, width);
        string axes = AxisGuess.ForColumn(dimensions);
        return
        [
            $"The column does not name its axes, so {string.Join('×', dimensions)} was taken as {axes} "
                + $"({AxisLetters.InWords(axes)}). If that is wrong, give shape.",
        ];
    }

    // The noise and the strength of the typical observation, where they are not given.
    private RestoreOptions Settle(Psf blur, GridShape shape, IReadOnlyList<double[]> observations, double noiseFloor)
    {
        var deblurrer = new Deblurrer(blur, shape, PriorCatalog.For(options.Prior), options.Plain);
        List<(double Noise, double? Strength, NoiseModel? Model)> estimates = [];
        foreach (double[] values in observations)
        {
            GridView data = GridView.PartsOf(shape.Name(values, noiseFloor)).Single();
            if (deblurrer.Estimate(data, options) is { } estimate)
            {
                estimates.Add(estimate);
            }
        }

        // Where the denoiser takes the prior's place there is no strength, and it needs the noise in full.
        var typical = estimates.OrderBy(estimate => estimate.Noise).ElementAtOrDefault(estimates.Count / 2);
        bool denoises = typical is { Strength: null, Model: not null };
        double? noise = denoises ? null : Median([.. estimates.Select(estimate => estimate.Noise)]);
        double? strength = denoises ? null : Median([.. estimates.Select(estimate => estimate.Strength).OfType<double>()]);
        return options with
        {
            Noise = options.Noise ?? noise,
            Strength = options.Strength ?? strength,
            NoiseModel = options.NoiseModel ?? (denoises || typical.Model?.Growth.Count > 0 ? typical.Model : null),
            Mask = options.Mask?.Clone(),

            // These belong to the fit, which the model outlives.
            CancellationToken = default,
            OnProgress = null,
        };
    }
}
