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
    private readonly FlawTally tally = new();
    private readonly Once<Deblurrer> prepared = new(() => Prepare(psf, WithColumnsAsChannels(shape!, columns), options));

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

    public double? Noise => options.Noise ?? options.NoiseModel?.WhiteEquivalent;

    public bool TakesGaps => !options.Plain;

    /// <summary>What the fit guessed of the shape and did to the PSF. It is not saved.</summary>
    public IReadOnlyList<string> Guesses { get; init; } = [];

    public PsfEstimate? Estimate { get; init; }

    public IEnumerable<string> Notes => [.. Findings, .. Guesses, .. tally.Notes, .. limits.Notes];

    private string[] Findings => Estimate is null ? [] : [Estimate.Note];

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

    public static BlurRestorer Read(PayloadReader reader, DegradationKind kind, int columns)
    {
        Psf psf = ReadPsf(reader);
        GridShape? shape = ReadShape(reader);
        var options = new RestoreOptions
        {
            Prior = (Prior)reader.ReadInt(),
            Noise = reader.ReadOptional(),
            Strength = reader.ReadOptional(),
            Plain = true,
        };
        var limits = OutputLimits.Read(reader);
        if (kind != DegradationKind.Blur)
        {
            double[] sigmas = reader.ReadList(reader.ReadNumber);
            psf = sigmas is [] ? psf : Psf.Gaussian(sigmas);
            options = options with { Plain = reader.ReadFlag(), NoiseModel = reader.ReadNoise(), Mask = ReadMask(reader) };
        }

        PsfEstimate? estimate = kind == DegradationKind.EstimatedBlur ? ReadEstimate(reader) : null;
        return new BlurRestorer(psf, shape, columns, options, limits) { Estimate = estimate };
    }

    public double[] Restore(double[] observation, TensorTransformer owner)
    {
        GridShape whole = WithColumnsAsChannels(shape ?? new GridShape([observation.Length / columns]), columns);
        Deblurrer deblurrer = shape is null ? Prepare(psf, whole, options) : prepared.Value;
        bool exempt = limits.Exempts(observation);
        RestoreReport report = deblurrer.Restore(GridView.PartsOf(whole.Name(observation)).Single(), options, tally);
        limits.Apply(observation, exempt);

        var solution = new Tensor3(observation, 1, 1, observation.Length, TubeTransform.Fourier);
        StopReason reason = report.Converged ? StopReason.ToleranceReached : StopReason.IterationLimit;
        var result = new SolveResult(solution, "admm", reason) { Iterations = report.Iterations };
        NotConvergedException.ThrowIfShort(result, SolveOptions.Default, owner);
        return observation;
    }

    public void Write(PayloadWriter writer)
    {
        // Version 1 knows only the plain restoration with two priors, and a Gaussian of one width.
        bool isAsReleased = options is { Plain: true, Mask: null, Prior: not Prior.Patches } && psf.Sigmas.Length <= 1;
        DegradationKind kind = isAsReleased ? DegradationKind.Blur : DegradationKind.BlurWithFlaws;
        kind = Estimate is null ? kind : DegradationKind.EstimatedBlur;
        writer.Write((int)kind);
        WritePsf(writer, psf);
        writer.WriteList(shape?.Lengths ?? [], writer.Write);
        writer.Write(shape?.Channels ?? 1);
        writer.Write(shape?.Interleaved ?? false);
        writer.Write((int)options.Prior);
        writer.WriteOptional(options.Noise);
        writer.WriteOptional(options.Strength);
        limits.Write(writer);
        if (kind != DegradationKind.Blur)
        {
            writer.Version = 2;
            writer.WriteList(psf.Sigmas, writer.Write);
            writer.Write(options.Plain);
            writer.WriteNoise(options.NoiseModel);
            WriteMask(writer, options.Mask);
        }

        if (Estimate is not null)
        {
            writer.Write((int)Estimate.Verdict);
            WritePsf(writer, Estimate.Psf);
        }
    }

    private static Deblurrer Prepare(Psf psf, GridShape shape, RestoreOptions options) =>
        new(psf, shape, PriorCatalog.For(options.Prior), options.Plain);

    private static void WriteMask(PayloadWriter writer, NamedArray? mask)
    {
        writer.WriteList(mask?.Lengths ?? [], writer.Write);
        writer.WriteList(mask?.ToArray() ?? [], mark => writer.Write(mark == 0 ? 0 : 1));
    }

    private static NamedArray? ReadMask(PayloadReader reader)
    {
        int[] lengths = reader.ReadList(reader.ReadInt);
        float[] marks = reader.ReadList(() => (float)reader.ReadInt());
        return lengths is [] ? null : new NamedArray(marks, new string(AxisLetters.Item, lengths.Length), lengths);
    }

    private static PsfEstimate ReadEstimate(PayloadReader reader)
    {
        var verdict = (BlurVerdict)reader.ReadInt();
        Psf found = ReadPsf(reader);
        if (!Enum.IsDefined(verdict))
        {
            throw PayloadReader.Damaged("its verdict on the blur is not one that this release has");
        }

        return new PsfEstimate(verdict, verdict == BlurVerdict.Blurred ? found : Psf.None);
    }

    private static void WritePsf(PayloadWriter writer, Psf psf)
    {
        writer.WriteText(psf.ToString());
        writer.WriteList(psf.Lengths, writer.Write);
        writer.WriteList(psf.Values, writer.Write);
        writer.Write(psf.Sigmas is [double sigma] ? sigma : 0);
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
