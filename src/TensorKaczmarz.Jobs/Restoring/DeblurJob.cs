using System.Text.Json.Serialization;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Restores a blurred or noisy picture, volume or signal, as <c>tkz deblur</c> does.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record DeblurJob : RestoreJob
{
    private static readonly MaskCache<NamedArray> Masks = new(path => ArrayFile.Read(path).Data);

    /// <summary>
    /// The blur: <c>gaussian:SIGMA</c>, <c>disk:RADIUS</c>, <c>motion:LENGTH:DEGREES</c>, <c>none</c>, <c>auto</c>, or a path.
    /// </summary>
    public required string Psf { get; init; }

    /// <summary>The order of the PSF's axes or widths, such as zyx. Null has the depth last.</summary>
    public string? PsfAxes { get; init; }

    /// <summary>Where to write the PSF that <c>auto</c> finds, as npy, PNG or TIFF.</summary>
    public string? SavePsf { get; init; }

    /// <inheritdoc cref="RestoreOptions.CenterPsf"/>
    public bool CenterPsf { get; init; }

    /// <inheritdoc cref="RestoreOptions.Prior"/>
    public Prior Prior { get; init; }

    /// <summary>The prior's weight: more is smoother. Null estimates it.</summary>
    public double? Strength { get; init; }

    /// <summary>The noise deviation, with white as 1 for a picture. Null estimates it.</summary>
    public double? Noise { get; init; }

    /// <summary>The path of an array or a picture that is not zero at the bad values, which are filled in.</summary>
    public string? Mask { get; init; }

    /// <inheritdoc cref="RestoreOptions.Plain"/>
    public bool Plain { get; init; }

    internal override RestoreJob WithPaths(Func<string, string> map) =>
        this with
        {
            Psf = PsfArgument.NamesFile(Psf) ? map(Psf) : Psf,
            SavePsf = Mapped(SavePsf, map),
            Mask = Mapped(Mask, map),
        };

    private protected override void Check(int inputCount)
    {
        _ = ToOptions();
        if (SavePsf is null)
        {
            return;
        }

        if (!Psf.Equals("auto", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException("--save-psf writes the PSF that --psf auto finds, so it takes no other --psf.");
        }

        PsfOutput.CheckName(SavePsf);
        if (inputCount > 1)
        {
            throw new ArgumentException($"--save-psf names one file, so it takes one input, and there are {inputCount}.");
        }
    }

    private protected override void CheckFiles(BatchItem item) =>
        Clashes.RequireDifferent(SavePsf, item.Input, item.Output, Mask);

    private protected override FileReport Restore(RestoreRun run)
    {
        Clashes.RequireDifferent(SavePsf, run.Observer.ComparisonPath);
        OutputFile? psfFile = run.OpenFurther(SavePsf);
        (ArrayFile source, NamedArray data) = run.ReadArray();
        List<string> notes = [.. source.Notes];
        Psf blur = PsfArgument.Parse(Psf, PsfAxes, source, data, notes);

        RestoreOptions options = ToOptions() with { OnProgress = run.Observer.OnProgress, CancellationToken = run.Token };
        RestoreResult result = Deblurring.RestoreInPlace(data, blur, options);

        notes.AddRange(result.Notes);
        notes.AddRange(Save(run, source, result));
        run.Observer.OnArrayRestored(result.Data, result.Estimate);
        if (psfFile is not null)
        {
            PsfOutput.Save(psfFile, result.Estimate!);
        }

        return DeblurReport.Of(result, notes);
    }

    // Compressing a JPEG again would change it.
    private static IReadOnlyList<string> Save(RestoreRun run, ArrayFile source, RestoreResult result)
    {
        static bool NamesJpeg(string path) => Path.GetExtension(path).ToLowerInvariant() is ".jpg" or ".jpeg";

        bool staysJpeg = source.Format == "JPEG" && NamesJpeg(run.Input) && NamesJpeg(run.Output.Path);
        if (!DeblurReport.IsUnchanged(result) || !staysJpeg)
        {
            return source.Save(run.Output, result.Data);
        }

        using FileStream original = InputFile.OpenRaw(run.Input);
        run.Output.Write(original.CopyTo);
        return [];
    }

    private RestoreOptions ToOptions() =>
        new()
        {
            Prior = Prior,
            Strength = Strength,
            Noise = Noise,
            Mask = Masks.Of(this, Mask),
            CenterPsf = CenterPsf,
            Plain = Plain,
        };
}
