using TensorKaczmarz.Restoration;

namespace TensorKaczmarz;

/// <summary>Restores plain arrays in one call. The scene is taken to go on, unknown, past the border.</summary>
public static class Deblurring
{
    /// <summary>Restores a signal, an image or a volume of any number of channels.</summary>
    /// <exception cref="ArgumentException">The values do not fit the shape or are not finite, or the PSF is larger than the data.</exception>
    public static (double[] Values, RestoreReport Report) Restore(
        ReadOnlySpan<double> observed,
        GridShape shape,
        Psf psf,
        RestoreOptions? options = null
    )
    {
        double[] values = observed.ToArray();
        return (values, new Deblurrer(psf, shape).Restore(values, options ?? new RestoreOptions()));
    }

    /// <summary>Restores a signal of one channel.</summary>
    /// <exception cref="ArgumentException">A value is not finite, or the PSF is longer than the signal.</exception>
    public static (double[] Values, RestoreReport Report) Restore(
        ReadOnlySpan<double> signal,
        Psf psf,
        RestoreOptions? options = null
    ) => Restore(signal, new GridShape([signal.Length]), psf, options);

    /// <summary>Restores a grey image, indexed [row, column].</summary>
    /// <exception cref="ArgumentException">A value is not finite, or the PSF is larger than the image.</exception>
    public static (double[,] Values, RestoreReport Report) Restore(double[,] image, Psf psf, RestoreOptions? options = null)
    {
        Tensor3 flat = Tensor3.FromArray(image);
        (double[] values, RestoreReport report) = Restore(flat.Values, new GridShape([flat.Rows, flat.Columns]), psf, options);
        var restored = new double[flat.Rows, flat.Columns];
        values.CopyTo(Tensor3.Flat(restored));
        return (restored, report);
    }
}
