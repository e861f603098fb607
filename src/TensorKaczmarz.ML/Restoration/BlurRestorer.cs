using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.ML;

/// <summary>A fitted <see cref="BlurDegradation"/>.</summary>
/// <param name="psf">The blur.</param>
/// <param name="shape">The shape of one input cell; null for a recording of any length.</param>
/// <param name="columns">How many input columns there are.</param>
/// <param name="options">With the noise and the strength settled.</param>
/// <param name="limits">Limits on the output.</param>
internal sealed class BlurRestorer(Psf psf, GridShape? shape, int columns, RestoreOptions options, OutputLimits limits)
    : IRestorer
{
    private readonly Once<Deblurrer> prepared = new(() =>
        new Deblurrer(psf, WithColumnsAsChannels(shape!, columns), PriorCatalog.For(options.Prior))
    );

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

    /// <summary>What the fit guessed of the shape. It is not saved.</summary>
    public IReadOnlyList<string> Guesses { get; init; } = [];

    public IEnumerable<string> Notes => Guesses.Concat(limits.Notes);

    /// <summary>The shape of an observation, which holds its cells one after the other.</summary>
    public static GridShape WithColumnsAsChannels(GridShape cell, int columns)
    {
        if (columns == 1)
        {
            return cell;
        }

        if (cell.Interleaved && cell.Channels > 1)
        {
            throw new ArgumentException("Several input columns are channels already, so their own cannot be interleaved.");
        }

        return new GridShape([.. cell.Lengths], cell.Channels * columns);
    }

    public static BlurRestorer Read(PayloadReader reader, int columns)
    {
        Psf psf = ReadPsf(reader);
        GridShape? shape = ReadShape(reader);
        var options = new RestoreOptions
        {
            Prior = (Prior)reader.ReadInt(),
            Noise = reader.ReadOptional(),
            Strength = reader.ReadOptional(),
        };
        return new BlurRestorer(psf, shape, columns, options, OutputLimits.Read(reader));
    }

    public double[] Restore(double[] observation, TensorTransformer owner)
    {
        GridShape whole = WithColumnsAsChannels(shape ?? new GridShape([observation.Length / columns]), columns);
        Deblurrer deblurrer = shape is null ? new Deblurrer(psf, whole, PriorCatalog.For(options.Prior)) : prepared.Value;
        bool exempt = limits.Exempts(observation);
        RestoreReport report = deblurrer.Restore(GridView.PartsOf(whole.Name(observation)).Single(), options);
        limits.Apply(observation, exempt);

        var solution = new Tensor3(observation, 1, 1, observation.Length, TubeTransform.Fourier);
        StopReason reason = report.Converged ? StopReason.ToleranceReached : StopReason.IterationLimit;
        var result = new SolveResult(solution, "admm", reason) { Iterations = report.Iterations };
        NotConvergedException.ThrowIfShort(result, SolveOptions.Default, owner);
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
        limits.Write(writer);
    }

    private static Psf ReadPsf(PayloadReader reader)
    {
        string name = reader.ReadText();
        var shape = new GridShape(reader.ReadList(reader.ReadInt));
        double[] values = reader.ReadList(reader.ReadNumber);
        double sigma = reader.ReadNumber();
        return Psf.FromParts(name, shape, values, sigma);
    }

    private static GridShape? ReadShape(PayloadReader reader)
    {
        int[] lengths = reader.ReadList(reader.ReadInt);
        int channels = reader.ReadInt();
        bool interleaved = reader.ReadFlag();
        return lengths.Length == 0 ? null : new GridShape(lengths, channels, interleaved);
    }
}
