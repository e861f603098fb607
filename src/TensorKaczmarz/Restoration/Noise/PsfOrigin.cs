namespace TensorKaczmarz.Restoration;

/// <summary>Where a PSF comes from, which tells how it may differ from the true blur.</summary>
internal enum PsfOrigin
{
    /// <summary>It is taken as exact.</summary>
    Formula,

    /// <summary>A straight and steady move, which a real camera strays from.</summary>
    IdealPath,

    /// <summary>An array, which was measured or estimated with some error.</summary>
    Measured,
}
