namespace TensorKaczmarz;

/// <summary>What a clean signal is expected to look like. Saved models store these numbers.</summary>
public enum Prior
{
    /// <summary>Flat or gently sloping between sharp edges: total variation, with a Huber corner.</summary>
    TotalVariation = 0,

    /// <summary>Smooth everywhere: Tikhonov on the gradient. It is quicker, and softens edges.</summary>
    Smooth = 1,

    /// <summary>Made of patches that recur nearby. It is best for photos, many times slower, and serves no signal.</summary>
    Patches = 2,
}
