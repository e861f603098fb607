namespace TensorKaczmarz;

/// <summary>The blur that a picture was found to have.</summary>
public sealed class PsfEstimate
{
    internal PsfEstimate(BlurVerdict verdict, Psf psf)
    {
        Verdict = verdict;
        Psf = psf;
    }

    /// <summary>Whether a blur was found, and if not, why.</summary>
    public BlurVerdict Verdict { get; }

    /// <summary>The PSF, centred to the nearest point, or <see cref="Psf.None"/> if no blur was found.</summary>
    public Psf Psf { get; }

    /// <summary>What was found, and what a restoration does about it.</summary>
    internal string Note => Verdict == BlurVerdict.Blurred ? ToString() : $"{this} It is left unchanged.";

    /// <summary>A copy of the PSF's weights, as rows × columns × 1.</summary>
    public Tensor3 ToTensor() => Tensor3.FromArray(Psf.Values, Psf.Lengths[0], Psf.Values.Length / Psf.Lengths[0], 1);

    /// <summary>What was found, in a sentence for the user.</summary>
    public override string ToString() =>
        Verdict switch
        {
            BlurVerdict.Blurred => $"The PSF was estimated from the picture, as {Psf}.",
            BlurVerdict.Sharp => "The picture is sharp, at least where it has most detail, so there is no one blur to undo.",
            BlurVerdict.Unexplained => "No one PSF explains the picture. It may be sharp already, or blurred only in part.",
            _ => "The picture is too small, too plain or too noisy to tell its blur.",
        };
}
