namespace TensorKaczmarz.Restoration;

/// <summary>Where a PSF's weight lies in its array, and ways to frame it anew. The origin is index ⌊n/2⌋ throughout.</summary>
internal static class PsfFraming
{
    // A PSF is wrapped round the ends of an axis, as an FFT wants it, if turning it by half makes it this many times narrower.
    private const double NarrowerIfWrapped = 2;
    private const int LeastWrappedLength = 8;

    /// <summary>How far the centre of mass lies from the origin along an axis, and the spread about it.</summary>
    public static (double Offset, double Deviation, bool IsWrapped) CenterAlong(Psf psf, int axis)
    {
        double[] profile = ArrayProfile.Along(psf.Lengths, psf.Values, axis);
        int origin = profile.Length / 2;
        (double center, double deviation) = ArrayProfile.Moments(profile);
        (double turnedCenter, double turnedDeviation) = ArrayProfile.Moments([.. profile[^origin..], .. profile[..^origin]]);
        bool isWrapped = profile.Length >= LeastWrappedLength && NarrowerIfWrapped * turnedDeviation < deviation;
        return isWrapped ? (turnedCenter - (2 * origin), turnedDeviation, true) : (center - origin, deviation, false);
    }

    /// <summary>Moves the centre of mass to the origin, by whole samples. The array grows so that nothing is lost.</summary>
    public static Psf Centered(Psf psf)
    {
        for (int axis = 0; axis < psf.Lengths.Length; axis++)
        {
            int length = psf.Lengths[axis];
            if (CenterAlong(psf, axis).IsWrapped)
            {
                psf = Picked(psf, axis, length, index => (index + length - (length / 2)) % length);
            }

            int offset = (int)Math.Round(CenterAlong(psf, axis).Offset);
            psf = Picked(psf, axis, length + (2 * Math.Abs(offset)), index => index - Math.Abs(offset) + offset);
        }

        return psf;
    }

    /// <summary>The share of the weights' magnitude that lies outside each length about the origin, from length 0 on.</summary>
    public static double[] LossesAlong(Psf psf, int axis)
    {
        double[] profile = ArrayProfile.Along(psf.Lengths, [.. psf.Values.Select(Math.Abs)], axis);
        double total = profile.Sum();
        var losses = new double[profile.Length + 1];
        for (int length = profile.Length; length > 0; length--)
        {
            // An even length reaches one further before the origin than after it.
            int outermost = (profile.Length / 2) + (length % 2 == 0 ? -length / 2 : length / 2);
            losses[length - 1] = losses[length] + (profile[outermost] / total);
        }

        return losses;
    }

    /// <summary>Cuts one axis down to a length, about the origin.</summary>
    public static Psf Cropped(Psf psf, int axis, int length) =>
        Picked(psf, axis, length, index => index + (psf.Lengths[axis] / 2) - (length / 2));

    /// <summary>The array with its axes in another order. Each entry of the order is an axis of the old array.</summary>
    public static Psf Transposed(Psf psf, int[] order)
    {
        int[] old = [.. psf.Lengths, 1, 1];
        int[] lengths = [.. order.Select(axis => old[axis])];
        int[] strides = [.. order.Select(axis => ArrayProfile.StrideOf(old, axis))];
        double At(int at) => psf.Values[Blur.IndexOf(at, lengths).Zip(strides, (index, stride) => index * stride).Sum()];
        return psf.With(lengths, [.. Enumerable.Range(0, psf.Values.Length).Select(At)]);
    }

    // Each index of the new axis takes an index of the old one, or zeros if that lies outside.
    private static Psf Picked(Psf psf, int axis, int length, Func<int, int> source)
    {
        int old = psf.Lengths[axis];
        int stride = ArrayProfile.StrideOf(psf.Lengths, axis);
        var values = new double[psf.Values.Length / old * length];
        for (int run = 0; run < values.Length / stride; run++)
        {
            int index = source(run % length);
            if (index >= 0 && index < old)
            {
                Array.Copy(psf.Values, ((run / length * old) + index) * stride, values, run * stride, stride);
            }
        }

        return psf.With([.. psf.Lengths.Select((own, i) => i == axis ? length : own)], values);
    }
}
