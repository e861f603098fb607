using Microsoft.ML.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>A blur that is the same everywhere, and noise.</summary>
internal sealed class BlurDegradation(Psf psf, GridShape? givenShape, RestoreOptions options, Bounds? clamp) : IDegradation
{
    private readonly Psf psf = psf ?? throw new ArgumentNullException(nameof(psf));

    public bool TakesRecordings => true;

    public CancellationToken CancellationToken => options.CancellationToken;

    public static IRestorer Read(PayloadReader reader, int columns)
    {
        var psf = Psf.FromParts(
            reader.ReadText(),
            new GridShape(reader.ReadList(reader.ReadInt)),
            reader.ReadList(reader.ReadNumber),
            reader.ReadNumber()
        );
        (int[] lengths, int channels, bool interleaved) = (reader.ReadList(reader.ReadInt), reader.ReadInt(), reader.ReadFlag());
        GridShape? shape = lengths.Length == 0 ? null : new GridShape(lengths, channels, interleaved);
        var options = new RestoreOptions
        {
            Prior = (Prior)reader.ReadInt(),
            Noise = reader.ReadOptional(),
            Strength = reader.ReadOptional(),
        };
        return new Restorer(psf, shape, columns, options, reader.ReadBounds(), reader.ReadFlag());
    }

    public IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations)
    {
        int width = observations[0].Length / columns;
        GridShape? shape = type is VectorDataViewType vector ? givenShape ?? ShapeOf(vector, width) : null;
        if (shape is not null && shape.Size != width)
        {
            throw new ArgumentException($"Each row has {width} values, but the shape {shape} takes {shape.Size}.");
        }

        var deblurrer = new Deblurrer(psf, Whole(shape ?? new GridShape([width]), columns));
        bool pixels =
            clamp is null
            && shape?.Lengths.Count == 2
            && observations.All(values => values.All(value => value is >= 0 and <= 255 && double.IsInteger(value)));
        RestoreOptions asked = options with { LeastNoise = pixels ? 1 / Math.Sqrt(12) : 0 };
        (double Noise, double Strength)[] estimates =
        [
            .. observations.Select(values => deblurrer.Estimate(values, asked)).OfType<(double, double)>(),
        ];
        double? Median(IEnumerable<double> values) =>
            estimates.Length == 0 ? null : values.Order().ElementAt(estimates.Length / 2);
        RestoreOptions settled = options with
        {
            Noise = options.Noise ?? Median(estimates.Select(estimate => estimate.Noise)),
            Strength = options.Strength ?? Median(estimates.Select(estimate => estimate.Strength)),
        };
        return new Restorer(psf, shape, columns, settled, pixels ? new Bounds(0, 255) : clamp, round: pixels);
    }

    // ExtractPixels gives [channels, height, width], or [height, width, channels] when it interleaves.
    private static GridShape ShapeOf(VectorDataViewType type, int width) =>
        type.Dimensions.ToArray() switch
        {
            _ when !type.IsKnownSize => new([width]),
            [<= 4 and int channels, int samples] => new([samples], channels),
            [<= 4 and int channels, int height, int across] => new([height, across], channels),
            [int height, int across, <= 4 and int channels] => new([height, across], channels, interleaved: true),
            [int channels, int, int, int] and var lengths => new(lengths[1..], channels),
            int[] lengths => new(lengths),
        };

    private static GridShape Whole(GridShape cell, int columns) =>
        columns == 1 ? cell
        : cell.Interleaved && cell.Channels > 1
            ? throw new ArgumentException("Several input columns are channels already, so their own cannot be interleaved.")
        : new GridShape([.. cell.Lengths], cell.Channels * columns);

    private sealed class Restorer(Psf psf, GridShape? shape, int columns, RestoreOptions options, Bounds? clamp, bool round)
        : IRestorer
    {
        private readonly Lazy<Deblurrer> prepared = new(() => new Deblurrer(psf, Whole(shape!, columns)));

        public int? Width => shape?.Size;

        public int[] OutputDimensions =>
            shape switch
            {
                null => [],
                { Channels: 1 } => [.. shape.Lengths],
                { Interleaved: true } => [.. shape.Lengths, shape.Channels],
                _ => [shape.Channels, .. shape.Lengths],
            };

        public double Strength => options.Strength ?? 0;

        public double? Noise => options.Noise;

        public double[] Restore(double[] observation, TensorTransformer owner)
        {
            Deblurrer deblurrer = shape is null
                ? new Deblurrer(psf, new GridShape([observation.Length / columns], columns))
                : prepared.Value;
            RestoreReport report = deblurrer.Restore(observation, options);
            foreach (ref double value in observation.AsSpan(0, clamp is null ? 0 : observation.Length))
            {
                value = Math.Clamp(round ? Math.Round(value) : value, clamp!.Lower, clamp.Upper);
            }

            var result = new SolveResult(
                new Tensor3(observation, 1, 1, observation.Length, TubeTransform.Fourier),
                "admm",
                report.Converged ? StopReason.ToleranceReached : StopReason.IterationLimit
            );
            NotConvergedException.ThrowIfShort(result with { Iterations = report.Iterations }, SolveOptions.Default, owner);
            return observation;
        }

        public void Write(PayloadWriter writer)
        {
            writer.Write((int)DegradationKind.Blur);
            writer.WriteText(psf.ToString());
            writer.WriteList(psf.Lengths, writer.Write);
            writer.WriteList(psf.Values, writer.Write);
            writer.Write(psf.Sigma);
            writer.WriteList(shape?.Lengths ?? [], writer.Write);
            writer.Write(shape?.Channels ?? 1);
            writer.Write(shape?.Interleaved ?? false);
            writer.Write((int)options.Prior);
            writer.WriteOptional(options.Noise);
            writer.WriteOptional(options.Strength);
            writer.WriteBounds(clamp);
            writer.Write(round);
        }
    }
}
