namespace TensorKaczmarz.Restoration;

/// <summary>A length along each axis of a <see cref="PlaneGrid"/>.</summary>
internal readonly record struct Box(int Depth, int Height, int Width)
{
    public int Volume => Depth * Height * Width;
}

/// <summary>One sweep of the denoiser over all the data.</summary>
/// <param name="Patch">The size of a patch.</param>
/// <param name="Step">How far apart the patches lie that each gather a group.</param>
/// <param name="Search">How many places are tried for a group's members.</param>
/// <param name="GroupSize">How many are taken.</param>
/// <param name="Kept">The share of the noise's deviation that is still in the data which this sweep filters.</param>
/// <param name="Ridge">The weight of the noise, against what theory gives for a perfect pilot.</param>
internal sealed record PatchPass(Box Patch, Box Step, Box Search, int GroupSize, double Kept, double Ridge)
{
    // Each plan was fitted by a search over one number at a time, for PSNR against work, with white noise added: those for images
    // on scikit-image's photos, and that for volumes on a video, a microscope's stack and an fMRI volume.
    public static readonly PatchPass[] FittedForImages =
    [
        new(Patch: new(1, 8, 8), Step: new(1, 7, 7), Search: new(1, 33, 32), GroupSize: 40, Kept: 1, Ridge: 0.8),
        new(Patch: new(1, 6, 6), Step: new(1, 6, 6), Search: new(1, 9, 8), GroupSize: 40, Kept: 0.5, Ridge: 1.4),
        new(Patch: new(1, 7, 7), Step: new(1, 7, 7), Search: new(1, 25, 24), GroupSize: 32, Kept: 0.25, Ridge: 2),
        new(Patch: new(1, 6, 6), Step: new(1, 6, 6), Search: new(1, 17, 16), GroupSize: 32, Kept: 0.15, Ridge: 2.6),
    ];

    // Several channels tell patches apart by fewer points.
    public static readonly PatchPass[] FittedForColors =
    [
        new(Patch: new(1, 6, 6), Step: new(1, 5, 5), Search: new(1, 41, 40), GroupSize: 32, Kept: 1, Ridge: 0.8),
        new(Patch: new(1, 6, 6), Step: new(1, 6, 6), Search: new(1, 9, 8), GroupSize: 40, Kept: 0.5, Ridge: 1.2),
        new(Patch: new(1, 7, 7), Step: new(1, 7, 7), Search: new(1, 25, 24), GroupSize: 32, Kept: 0.2, Ridge: 2.4),
        new(Patch: new(1, 5, 5), Step: new(1, 5, 5), Search: new(1, 25, 24), GroupSize: 32, Kept: 0.12, Ridge: 4.1),
    ];

    public static readonly PatchPass[] FittedForVolumes =
    [
        new(Patch: new(5, 5, 5), Step: new(5, 5, 5), Search: new(7, 17, 16), GroupSize: 48, Kept: 1, Ridge: 0.8),
        new(Patch: new(3, 3, 3), Step: new(3, 3, 3), Search: new(5, 17, 16), GroupSize: 40, Kept: 0.5, Ridge: 1.4),
        new(Patch: new(3, 4, 4), Step: new(3, 4, 4), Search: new(7, 17, 16), GroupSize: 48, Kept: 0.25, Ridge: 3.3),
    ];

    /// <summary>How far the patches that gather a group are moved back, as a share of their step along each axis.</summary>
    public (double Depth, double Height, double Width) Shift { get; init; }

    /// <summary>The planes that patches are matched on. Null takes the leading components of the pilot.</summary>
    public float[][]? Guides { get; init; }
}
