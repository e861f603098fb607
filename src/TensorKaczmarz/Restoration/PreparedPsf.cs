using System.Globalization;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>A PSF as the user has it, made ready for some data, and what there is to say about that.</summary>
internal sealed class PreparedPsf
{
    // A rim with the first share of the weight is empty. Up to the second is given up to make a PSF fit.
    private const double EmptyShare = 1e-6;
    private const double MostTrimmedShare = 0.01;

    // A PSF is off centre once its offset exceeds its own spread, and this many samples.
    private const double LeastOffset = 1.5;

    private const int DepthAxis = 2;

    private readonly List<string> notes = [];
    private readonly List<string> warnings = [];
    private readonly IReadOnlyList<int> dataLengths;

    // The letters of the data's axes, in the order of a PSF's.
    private readonly string letters;

    /// <param name="given">The PSF.</param>
    /// <param name="data">One part of the data.</param>
    /// <param name="options">They tell whether to centre it, and whether to take it as it is.</param>
    /// <exception cref="ArgumentException">Its widths do not suit the data's axes or their spacing.</exception>
    public PreparedPsf(Psf given, GridView data, RestoreOptions options)
    {
        dataLengths = data.Shape.Lengths;
        letters = string.Concat(GridView.SpannedAxes(data.Array.Axes).Select(axis => data.Array.Axes[axis]));
        Psf = given.NamesAxes && letters.StartsWith("xy", StringComparison.Ordinal) ? given.Reordered([1, 0, 2]) : given;
        if (Psf.Sigmas is not [])
        {
            Psf = GaussianWidths.InSamples(Psf, letters, dataLengths, data.Array.Spacing, notes);
        }
        else if (Psf.Origin == PsfOrigin.Measured)
        {
            PrepareArray(options);
        }
    }

    public Psf Psf { get; private set; }

    public IReadOnlyList<string> Notes => notes;

    public IReadOnlyList<string> Warnings => warnings;

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private void PrepareArray(RestoreOptions options)
    {
        // A single row or column of weights also serves a signal.
        if (dataLengths.Count == 1 && Psf.Lengths.Count(length => length > 1) == 1)
        {
            Psf = Psf.With([Psf.Values.Length], Psf.Values);
        }

        if (!options.Plain && PsfPedestal.Remove(Psf.Lengths, Psf.Values) is (double[] bead, double share))
        {
            Psf = Psf.With(Psf.Lengths, bead);
            notes.Add(
                Text($"The PSF stood on a level background, such as a camera's offset, with {100 * share:G3}% of its sum. ")
                    + "That was removed. If it belongs to the blur, give --plain (RestoreOptions.Plain)."
            );
        }

        Center(options.CenterPsf);
        Trim(keepsEmptyRim: options.Plain);
    }

    private void Center(bool isWanted)
    {
        var centers = Psf.Lengths.Select((_, axis) => PsfFraming.CenterAlong(Psf, axis)).ToArray();
        IEnumerable<int> spread = Enumerable.Range(0, Math.Min(centers.Length, letters.Length));
        string offsets = string.Join(", ", spread.Select(axis => Text($"{centers[axis].Offset:+0.#;-0.#;0} in {letters[axis]}")));
        double offset = Math.Sqrt(centers.Sum(center => center.Offset * center.Offset));
        double deviation = centers.Max(center => center.Deviation);
        if (isWanted)
        {
            Psf = PsfFraming.Centered(Psf);
            notes.Add($"The PSF was centred, to the nearest sample. Its offset was {offsets}.");
        }
        else if (offset > Math.Max(LeastOffset, deviation))
        {
            warnings.Add(
                $"The PSF is off centre: its offset from the middle of its array is {offsets}, so the result is shifted. "
                    + "Give --center-psf (RestoreOptions.CenterPsf) to centre it."
            );
        }
    }

    private void Trim(bool keepsEmptyRim)
    {
        int[] given = Psf.Lengths;
        bool overhung = false;
        double kept = 1;
        for (int axis = 0; axis < given.Length; axis++)
        {
            int room = dataLengths.ElementAtOrDefault(axis) is > 0 and int length ? length : 1;
            double[] losses = PsfFraming.LossesAlong(Psf, axis);
            int needed = keepsEmptyRim ? given[axis] : Array.FindIndex(losses, loss => loss <= EmptyShare);

            // Light comes into a stack from above and below it, so there a PSF may reach as far as any two slices lie apart.
            bool isDepth = axis == DepthAxis && room > 1;
            int fitting = Math.Min(needed, isDepth ? Psf.DeepestFor(room) : room);
            if (isDepth || losses[fitting] <= MostTrimmedShare)
            {
                overhung |= given[axis] > room && fitting < given[axis];
                kept *= 1 - losses[fitting];
                Psf = PsfFraming.Cropped(Psf, axis, fitting);
            }
        }

        if (overhung)
        {
            string sizes = $"from {string.Join('×', given)} to {string.Join('×', Psf.Lengths)}";
            string lost = Text($"{100 * (1 - kept):0.##}%");
            notes.Add($"The PSF was larger than the data, and was trimmed {sizes}. It lost {lost} of its weight.");
        }
    }
}
