using System.Text.Json.Serialization;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Restores a blurred or noisy picture, volume or signal, as <c>tkz deblur</c> does.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record DeblurJob : RestoreJob
{
    private static readonly MaskCache<MaskFile> Masks = new(path => new MaskFile(path));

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

    /// <summary>The path of an array, a picture or a table that is not zero at the bad values, which are filled in.</summary>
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
        // A PSF that is a variable may share its file with the output, since the other variables are kept.
        string?[] alsoRead = [Masks.Of(this, Mask)?.Path, PsfArgument.NamesFile(Psf) ? Psf : null];
        Clashes.RequireDifferent(run.Output.Path, alsoRead);
        Clashes.RequireDifferent(run.Observer.ComparisonPath, alsoRead);
        Clashes.RequireDifferent(SavePsf, run.Observer.ComparisonPath);
        RequireArray(run.Input);

        OutputFile? psfFile = run.OpenFurther(SavePsf);
        (ArrayFile source, NamedArray data) = run.ReadArray();
        List<string> notes = [.. source.Notes];
        Psf blur = PsfArgument.Parse(Psf, PsfAxes, source, data, notes);

        RestoreOptions options = ToOptions() with { OnProgress = run.Observer.OnProgress, CancellationToken = run.Token };
        RestoreResult result = Deblurring.RestoreInPlace(data, blur, options);

        notes.AddRange(result.Notes);
        notes.AddRange(DeblurReport.IsUnchanged(result) && run.TryCopyJpeg(source) ? [] : source.Save(run.Output, result.Data));
        run.Observer.OnArrayRestored(result.Data, result.Estimate);
        if (psfFile is not null)
        {
            PsfOutput.Save(psfFile, result.Estimate!);
        }

        return DeblurReport.Of(result, notes);
    }

    private static void RequireArray(string input)
    {
        if (!ArrayFile.Claims(input))
        {
            throw new InvalidDataException(
                $"{input}: This is not a PNG, JPEG, TIFF, NIfTI, npy, npz or MATLAB file. Unlike denoise and fill, deblur "
                    + "takes no table. Save a recording as npy, and give --axes tc."
            );
        }
    }

    private RestoreOptions ToOptions() =>
        new()
        {
            Prior = Prior,
            Strength = Strength,
            Noise = Noise,
            Mask = Masks.Of(this, Mask)?.ForArray(),
            CenterPsf = CenterPsf,
            Plain = Plain,
        };
}
